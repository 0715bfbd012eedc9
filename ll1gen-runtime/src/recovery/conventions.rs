//! The conventions of other languages and tools, which people use by mistake. None is assumed to
//! hold for the language at hand: its lexer and its grammar are asked first.

/// What begins a comment, and what ends it if the end of the line does not.
pub(super) const COMMENTS: [(&str, &str); 8] = [
    ("//", ""),
    ("#", ""),
    ("--", ""),
    ("/*", "*/"),
    ("(*", "*)"),
    ("<!--", "-->"),
    ("--[[", "]]"),
    ("{-", "-}"),
];

/// The lines of a merge conflict: before our side, before the common ancestor, before their side,
/// and after it.
pub(super) const CONFLICT: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

/// The quotes that a language may have.
pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Whether it is one of `QUOTES`, or a character that word processors put in the place of one.
#[inline(never)]
pub(super) fn is_quote(character: char) -> bool {
    QUOTES.contains(&character) || matches!(character, '“' | '”' | '„' | '‘' | '’' | '´')
}

/// The other spellings of what a text stands for.
pub(super) struct Synonyms<'a> {
    text: &'a str,
    group: &'static [&'static str],
    is_ascii: bool,
}

impl<'a> Synonyms<'a> {
    #[inline(never)]
    pub fn of(text: &'a str) -> Self {
        static GROUPS: &[&[&str]] = &[
            &["!=", "~=", "<>", "/=", "!=="],
            &["&&", "and"],
            &["||", "or"],
            &["!", "not"],
            &["elif", "elsif", "elseif"],
            &["null", "nil", "None", "undefined"],
            &["function", "func", "fn", "def"],
        ];
        let group = GROUPS.iter().copied().find(|group| is_among(text, group));
        Synonyms { text, group: group.unwrap_or_default(), is_ascii: text.is_ascii() }
    }

    #[inline(never)]
    pub fn contains(&self, other: &str) -> bool {
        // East Asian keyboards have a wide form of each ASCII symbol.
        let narrow = |character: char| match character {
            '！'..='～' => char::from((character as u32 - 0xFEE0) as u8),
            _ => character,
        };
        let is_wide_form = !self.is_ascii && self.text.chars().map(narrow).eq(other.chars());
        (is_wide_form || is_among(other, self.group)) && self.text != other
    }
}

#[inline(never)]
fn is_among(text: &str, texts: &[&str]) -> bool {
    texts.contains(&text)
}
