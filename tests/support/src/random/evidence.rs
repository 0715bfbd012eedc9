//! Replays what conflict messages claim.

use super::Oracle;

impl Oracle {
    /// Checks every example in some rendered messages, and returns how many ambiguities they show.
    pub fn replay(&self, messages: &str) -> Result<usize, String> {
        let lines: Vec<&str> = messages.lines().map(str::trim).collect();
        let mut ambiguities = 0;
        for (index, line) in lines.iter().enumerate() {
            let rest = &lines[index + 1..];
            if line.contains("that reaches the choice") && self.prefix(rest[0]).is_none() {
                return Err(format!("no sentence begins with {:?}", rest[0]));
            } else if line.contains("is ambiguous; this input") {
                self.check_ambiguity(rest[0], rest[1], &rest[2..])?;
                ambiguities += 1;
            } else if line.contains("is ambiguous; the empty input") {
                self.check_ambiguity("", line, rest)?;
                ambiguities += 1;
            }
        }
        Ok(ambiguities)
    }

    fn check_ambiguity(&self, text: &str, verdict: &str, shown: &[&str]) -> Result<(), String> {
        let sentence = self.prefix(text).filter(|prefix| prefix.is_sentence);
        let sentence = sentence.filter(|sentence| self.is_ambiguous(sentence));
        let sentence = sentence.ok_or_else(|| format!("{text:?} is not ambiguous"))?;
        let trees = self.trees(&sentence, 10_000);
        let shown = &shown[..if verdict.contains("two trees") { 2 } else { 1 }];
        let is_real =
            |part: &&&str| part.contains('…') || trees.iter().any(|it| it.contains(**part));
        match shown.iter().find(|part| !is_real(part)) {
            Some(part) => Err(format!("no tree of {text:?} has {part}")),
            None => Ok(()),
        }
    }
}
