//! Rules, items and tokens as text, in our notation. Names are shown as their author wrote them.

use super::{
    Alternative, Condition, Grammar, Guard, Item, ItemKind, Repetition, RuleId, Sought, Symbol,
    TokenId, TokenSet,
};

impl Grammar {
    /// `term = term "*" factor | factor`: on one line, without labels, field names and the `;`.
    pub fn rule_text(&self, rule: RuleId) -> String {
        format!("{} = {}", self[rule].name, self.alternatives_text(&self[rule].alternatives))
    }

    /// An alternative with its guard and its error message, if it has them; `ε` if it is empty.
    pub fn alternative_text(&self, alternative: &Alternative) -> String {
        Printer { grammar: self, fields: false }.alternative(alternative)
    }

    pub fn alternatives_text(&self, alternatives: &[Alternative]) -> String {
        Printer { grammar: self, fields: false }.alternatives(alternatives)
    }

    pub fn item_text(&self, item: &Item) -> String {
        Printer { grammar: self, fields: false }.item(item)
    }

    pub fn guard_text(&self, guard: &Guard) -> String {
        self.condition_text(&guard.as_condition())
    }

    pub fn condition_text(&self, condition: &Condition) -> String {
        let (sign, inner) = match condition {
            Condition::Not(inner) => ("!", &**inner),
            _ => ("", condition),
        };
        let sought = |Sought { tokens, text }: &Sought| {
            text.as_ref().map_or_else(|| self.set_text(tokens), |it| quoted(&it.text))
        };
        let sequence = |sequence: Vec<&Sought>| match sequence[..] {
            [Sought { tokens, text: None }] => self.choice_text(tokens),
            _ => join(sequence.into_iter().map(sought), " "),
        };
        let choice = |sequences: Vec<_>| join(sequences.into_iter().map(sequence), " | ");
        let texts =
            |parts: &[Condition], by| join(parts.iter().map(|it| self.condition_text(it)), by);
        if let Some(sequences) = inner.sequences(0) {
            return format!(
                "{}( {} )",
                if sign.is_empty() { "&" } else { sign },
                choice(sequences)
            );
        } else if let Some(sequences) = inner.sequences(Condition::LAST) {
            return format!("{sign}@after( {} )", choice(sequences));
        }
        match inner {
            Condition::NewLine if sign.is_empty() => "@new_line".to_owned(),
            Condition::NewLine => "@same_line".to_owned(),
            Condition::Adjacent => format!("{sign}@adjacent"),
            Condition::Any(parts) if parts.is_empty() => "@new_line @same_line".to_owned(),
            Condition::Any(parts) => format!("( {} )", texts(parts, " | ")),
            Condition::All(parts) => texts(parts, " "),
            Condition::At(..) | Condition::Not(_) => unreachable!("the notation cannot say this"),
        }
    }

    pub fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.token_text(token),
            Symbol::Rule(rule) => self[rule].name.clone(),
        }
    }

    /// A literal in quotes, a named token bare, and `$` for the end of the input.
    pub fn token_text(&self, token: TokenId) -> String {
        match &self[token] {
            _ if token == TokenId::END => "$".to_owned(),
            literal if literal.is_literal() => quoted(&literal.name),
            named => named.name.clone(),
        }
    }

    /// One token, or a choice in parentheses. A name stands for its contextual keywords too.
    pub fn set_text(&self, tokens: &TokenSet) -> String {
        let text = self.choice_text(tokens);
        if self.without_contextual_words(tokens).len() == 1 { text } else { format!("( {text} )") }
    }

    fn choice_text(&self, tokens: &TokenSet) -> String {
        join(self.without_contextual_words(tokens).iter().map(|it| self.token_text(it)), " | ")
    }

    /// The rule as a grammar file has it: with labels, field names and the `;`, and with an
    /// alternative to a line if it is long.
    pub fn rule_definition(&self, rule: RuleId) -> String {
        const WIDTH: usize = 100;
        let printer = Printer { grammar: self, fields: true };
        let name = &self[rule].name;
        let labelled = |alternative: &Alternative| match &alternative.label {
            Some(label) => format!("{} #{label}", printer.alternative(alternative)),
            None => printer.alternative(alternative),
        };
        let alternatives: Vec<_> = self[rule].alternatives.iter().map(labelled).collect();
        let line = format!("{name} = {} ;", alternatives.join(" | "));
        if line.chars().count() <= WIDTH {
            return line;
        }
        let separator = format!("\n{} | ", " ".repeat(name.chars().count()));
        format!("{name} = {} ;", alternatives.join(&separator))
    }
}

/// A literal that reads back as `text`.
pub(crate) fn quoted(text: &str) -> String {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    let mut literal = String::from(quote);
    for character in text.chars() {
        match character {
            '"' | '\'' if character != quote => literal.push(character),
            _ => literal.extend(character.escape_debug()),
        }
    }
    literal.push(quote);
    literal
}

struct Printer<'g> {
    grammar: &'g Grammar,
    fields: bool,
}

impl Printer<'_> {
    fn alternatives(&self, alternatives: &[Alternative]) -> String {
        join(alternatives.iter().map(|alternative| self.alternative(alternative)), " | ")
    }

    fn alternative(&self, alternative: &Alternative) -> String {
        let guard = alternative.guard.iter().map(|guard| self.grammar.guard_text(guard));
        let items = alternative.items.iter().map(|item| self.item(item));
        let is_empty = alternative.items.is_empty() && alternative.guard.is_none();
        let empty = is_empty.then(|| "ε".to_owned());
        let mistake = alternative.mistake.iter().map(|message| format!("!{}", quoted(message)));
        join(guard.chain(items).chain(empty).chain(mistake), " ")
    }

    fn item(&self, item: &Item) -> String {
        let text = match &item.kind {
            ItemKind::Token(TokenId::END) => "EOF".to_owned(),
            ItemKind::Token(token) => self.grammar.token_text(*token),
            ItemKind::Rule(rule) => self.grammar[*rule].name.clone(),
            ItemKind::Group(repetition, alternatives) => self.group(*repetition, alternatives),
            ItemKind::Condition(condition) => self.grammar.condition_text(condition),
        };
        match &item.field {
            Some(field) if self.fields => format!("{field}:{text}"),
            _ => text,
        }
    }

    fn group(&self, repetition: Repetition, alternatives: &[Alternative]) -> String {
        let inner = self.alternatives(alternatives);
        match repetition {
            Repetition::Once => format!("( {inner} )"),
            Repetition::Optional => format!("[ {inner} ]"),
            Repetition::ZeroOrMore => format!("{{ {inner} }}"),
            Repetition::OneOrMore if is_one_symbol(alternatives) => format!("{inner}+"),
            Repetition::OneOrMore => format!("( {inner} )+"),
        }
    }
}

fn is_one_symbol(alternatives: &[Alternative]) -> bool {
    let [Alternative { guard: None, mistake: None, items, .. }] = alternatives else {
        return false;
    };
    matches!(items[..], [Item { kind: ItemKind::Token(_) | ItemKind::Rule(_), field: None, .. }])
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
