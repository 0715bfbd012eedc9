//! What the directives say, with their form checked.

pub(super) mod lexing;

use std::collections::HashMap;

use super::syntax::{Alternative, Body, Directive, Lexical, Rule, Word};
use super::{Notation, own, predicates, spelling};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Delimiters, Fixity, NodePolicy, look};

/// Every directive, with an example of its arguments.
pub(crate) const USAGE: [(&str, &str); 33] = [
    ("alias", r#""[" "(.""#),
    ("characters", ""),
    ("collapse", "expr term"),
    ("contextual", r#""type" "of""#),
    ("delimited", r#"LONG /\[(=*)\[/ "]$1]""#),
    ("greedy", r#""else" in if_statement"#),
    ("ignore_case", r#""select" "from""#),
    ("include", r#""lua.txt" bracket"#),
    ("indent", "INDENT DEDENT"),
    ("inline", "item items"),
    ("left", r#""+" "-""#),
    ("lenient_tokens", ""),
    ("lookahead", "statement primary"),
    ("match_case", r#""a""#),
    ("mode", "string TEXT CLOSE"),
    ("name", r#"expr "an expression""#),
    ("nested", r#"COMMENT "(*" "*)""#),
    ("newline", r#"NL outside "(" ")""#),
    ("nonassoc", r#""<" ">""#),
    ("on", "OPEN push string"),
    ("postfix", r#""!""#),
    ("predicate", r#""this.sameLine()" = @same_line"#),
    ("prefix", r#""-""#),
    ("punctuation", "NL INDENT"),
    ("recursive", "COMMENT"),
    ("reserved", "NAME"),
    ("right", r#""^""#),
    ("skip", "SPACE COMMENT"),
    ("spanned", r#""+" "-""#),
    ("start", "program expr"),
    ("syntax", "URI PI"),
    ("tight", "string path"),
    ("token", "ident INDENT"),
];

pub(super) fn exists(name: &str) -> bool {
    USAGE.iter().any(|&(known, _)| known == name)
}

impl Directive {
    /// Whether an argument names no rule or token, whatever its spelling: it is a word of the
    /// directive itself, such as `in`, or the name of a notation or a mode.
    pub fn is_keyword(&self, index: usize) -> bool {
        let text = |index: usize| self.arguments[index].text.as_str();
        match (self.name.text.as_str(), index, text(index)) {
            ("mode", 0, _) | ("greedy", 1.., "in") | ("include", 1.., _) => true,
            ("newline", ..) => lexing::names_clause(&self.arguments, index),
            ("on", 1.., _) => text(index - 1) != "as",
            _ => false,
        }
    }
}

/// The directives of all files, in the order of the text.
#[derive(Debug, Default)]
pub(crate) struct Directives {
    pub starts: Vec<Word>,
    /// `None` if there is no `%skip` at all.
    pub skip: Option<Vec<Word>>,
    pub tokens: Vec<Word>,
    pub syntax: Vec<Word>,
    pub by_characters: bool,
    pub precedence: Vec<(Fixity, Vec<Word>)>,
    /// Tokens, and the rules to which they are confined.
    pub greedy: Vec<(Vec<Word>, Vec<Word>)>,
    pub policies: Vec<(NodePolicy, Word)>,
    pub all_look_ahead: bool,
    pub lookahead: Vec<Word>,
    pub tight: Vec<Word>,
    pub ignore_all_case: bool,
    /// Literals, and the lexical rules whose literals are meant.
    pub ignore_case: Vec<Word>,
    pub match_case: Vec<Word>,
    pub display_names: Vec<(Word, String)>,
    pub contextual: Vec<Word>,
    pub punctuation: Vec<Word>,
    pub spanned: Vec<Word>,
    /// A literal, and a further spelling of it.
    pub aliases: Vec<(Word, Word)>,
    /// The text of each `%predicate`, and what it means.
    pub predicates: Vec<(Word, Vec<Alternative>)>,
    /// From `"if"` to `IF`, where a rule of ANTLR says `IF : 'if' ;`.
    pub named_literals: HashMap<String, String>,
    pub(super) lexing: lexing::Lexing,
}

/// What is left for the caller to do about a directive.
pub(crate) enum Effect {
    Recorded,
    Include(Word, Option<Notation>),
    Define(Rule),
}

impl Directives {
    /// The name that ANTLR has for a literal. Any other word stays as it is.
    pub fn by_name(&self, word: &Word) -> Word {
        let name = self.named_literals.get(&word.text).filter(|_| word.quoted);
        name.map_or_else(|| word.clone(), |name| Word::name(name, word.span))
    }

    pub fn add(&mut self, directive: &Directive) -> Result<Effect, Box<Diagnostic>> {
        let words = directive.arguments.as_slice();
        let names = !words.is_empty() && words.iter().all(|word| !word.quoted);
        let literals = words.iter().all(|word| word.quoted);
        if let Some(empty) = words.iter().find(|word| word.text.is_empty()) {
            return Err(
                Diagnostic::error(empty.span, "a directive cannot take an empty text").into()
            );
        }
        let policy = |policy| words.iter().map(move |word| (policy, word.clone()));
        let define = |name: &Word, body| {
            Ok(Effect::Define(Rule::new(name.clone(), Notation::Ll1gen, body, Lexical::Yes)))
        };
        let misuse = || misused(&directive.name);
        match (directive.name.text.as_str(), words) {
            ("predicate", [text]) if text.quoted => {
                let meaning = predicates::meaning(directive.value.as_ref().ok_or_else(misuse)?)?;
                self.predicates.push((text.clone(), meaning));
            }
            _ if directive.value.is_some() => return Err(misuse().into()),
            ("delimited", [name, opener, closer])
                if !name.quoted && !is_pattern(name) && is_pattern(opener) && closer.quoted =>
            {
                return define(name, delimited(opener, closer)?);
            }
            _ if words.iter().any(is_pattern) => return Err(misuse().into()),
            ("include", [path, rest @ ..]) if path.quoted && rest.len() <= 1 => {
                let parse = |word: &Word| {
                    word.text.parse().map_err(|why| Diagnostic::error(word.span, why).into())
                };
                let notation: Result<_, Box<_>> = rest.first().map(parse).transpose();
                return Ok(Effect::Include(path.clone(), notation?));
            }
            ("nested", [name, open, close]) if !name.quoted && open.quoted && close.quoted => {
                let body = Body::Nested { open: open.text.clone(), close: close.text.clone() };
                return define(name, body);
            }
            ("start", _) if names => self.starts.extend_from_slice(words),
            ("token", _) if names => self.tokens.extend_from_slice(words),
            ("syntax", _) if names => self.syntax.extend_from_slice(words),
            ("characters", []) => self.by_characters = true,
            ("inline", _) if names => self.policies.extend(policy(NodePolicy::Never)),
            ("collapse", _) if names => self.policies.extend(policy(NodePolicy::UnlessSingleChild)),
            ("lookahead", []) => self.all_look_ahead = true,
            ("lookahead", _) if names => self.lookahead.extend_from_slice(words),
            ("tight", _) if names => self.tight.extend_from_slice(words),
            ("skip", _) => self.skip.get_or_insert_default().extend_from_slice(words),
            ("left", [_, ..]) => self.precedence.push((Fixity::Left, words.to_vec())),
            ("right", [_, ..]) => self.precedence.push((Fixity::Right, words.to_vec())),
            ("nonassoc", [_, ..]) => self.precedence.push((Fixity::Nonassoc, words.to_vec())),
            ("prefix", [_, ..]) => self.precedence.push((Fixity::Prefix, words.to_vec())),
            ("postfix", [_, ..]) => self.precedence.push((Fixity::Postfix, words.to_vec())),
            ("greedy", _) => self.greedy.push(greedy(words).ok_or_else(misuse)?),
            ("ignore_case", []) => self.ignore_all_case = true,
            ("ignore_case", _) => self.ignore_case.extend_from_slice(words),
            ("punctuation", [_, ..]) => self.punctuation.extend_from_slice(words),
            ("spanned", [_, ..]) => self.spanned.extend_from_slice(words),
            ("match_case", [_, ..]) => self.match_case.extend_from_slice(words),
            ("contextual", [_, ..]) if literals => self.contextual.extend_from_slice(words),
            ("name", [symbol, name]) if name.quoted => {
                self.display_names.push((symbol.clone(), name.text.clone()))
            }
            ("alias", [literal, others @ ..]) if literals && !others.is_empty() => {
                self.aliases.extend(others.iter().map(|other| (literal.clone(), other.clone())));
            }
            ("contextual", []) => self.lexing.contextual = Some(directive.name.clone()),
            ("reserved", _) if names => self.lexing.reserved.extend_from_slice(words),
            ("lenient_tokens", []) => self.lexing.is_lenient = true,
            ("recursive", []) => self.lexing.all_recursive = true,
            ("recursive", _) if names => self.lexing.recursive.extend_from_slice(words),
            ("mode", [name, tokens @ ..]) if !name.quoted => {
                self.lexing.modes.push((name.clone(), tokens.to_vec()));
            }
            ("on", [token, commands @ ..]) if !commands.is_empty() => {
                let commands = lexing::commands(commands).ok_or_else(misuse)?;
                self.lexing.commands.extend(commands.into_iter().map(|it| (token.clone(), it)));
            }
            ("newline", [token, clauses @ ..]) => {
                let newline = lexing::newline(token, clauses).ok_or_else(misuse)?;
                self.lexing.newlines.push(newline);
            }
            ("indent", [indent, dedent]) if names => {
                self.tokens.extend_from_slice(words);
                self.lexing.indents.push([indent.clone(), dedent.clone()]);
            }
            _ => return Err(misuse().into()),
        }
        Ok(Effect::Recorded)
    }
}

fn is_pattern(word: &Word) -> bool {
    !word.quoted && word.text.len() > 2 && word.text.starts_with('/') && word.text.ends_with('/')
}

fn delimited(opener: &Word, closer: &Word) -> Result<Body, Box<Diagnostic>> {
    let hir = own::pattern(&opener.text, opener.span)?;
    let groups = look::group_count(&hir);
    let mut text = closer.text.chars();
    while text.any(|c| c == '$') {
        let message = match text.next() {
            Some('$') => continue,
            Some(digit @ '1'..='9') if digit as usize - '0' as usize <= groups => continue,
            Some(digit @ '1'..='9') => format!("the opener has no group {digit}"),
            _ => "a `$` in a closer stands before the number of a group".to_owned(),
        };
        let help = "`$1` is the text of the opener's first `( )`, and `$$` is a dollar sign";
        return Err(Diagnostic::error(closer.span, message).help(help).into());
    }
    Ok(Body::Delimited(Delimiters { opener: hir, closer: closer.text.clone() }.into()))
}

fn greedy(words: &[Word]) -> Option<(Vec<Word>, Vec<Word>)> {
    let mut parts = words.splitn(2, |word| !word.quoted && word.text == "in");
    let tokens = parts.next().filter(|tokens| !tokens.is_empty())?;
    match parts.next() {
        Some(rules) if rules.is_empty() || rules.iter().any(|rule| rule.quoted) => None,
        rules => Some((tokens.to_vec(), rules.unwrap_or_default().to_vec())),
    }
}

fn misused(name: &Word) -> Diagnostic {
    let Word { text, span, .. } = name;
    if let Some((_, example)) = USAGE.iter().find(|(known, _)| known == text) {
        let line = format!("%{text} {example}");
        return Diagnostic::error(*span, format!("`%{text}` does not take these arguments"))
            .help(format!("write it on one line, like `{}`", line.trim_end()));
    }
    let known = USAGE.map(|(known, _)| known);
    let error = Diagnostic::error(*span, format!("unknown directive `%{text}`"));
    match spelling::nearest(text, known) {
        Some(near) => error.did_you_mean(near).help(format!("did you mean `%{near}`?")),
        None => error.help(format!("the directives are {}", spelling::list(known))),
    }
}
