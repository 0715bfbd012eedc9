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
pub(super) fn is_quote(character: char) -> bool {
    QUOTES.contains(&character) || ['“', '”', '„', '‘', '’', '´'].contains(&character)
}

/// Whether the two are spellings of one thing.
pub(super) fn are_synonyms(one: &str, other: &str) -> bool {
    static SYNONYMS: &[&[&str]] = &[
        &["!=", "~=", "<>", "/=", "!=="],
        &["&&", "and"],
        &["||", "or"],
        &["!", "not"],
        &["elif", "elsif", "elseif"],
        &["null", "nil", "None", "undefined"],
        &["function", "func", "fn", "def"],
    ];
    // East Asian keyboards have a wide form of each ASCII symbol.
    let narrow = |character: char| match character {
        '！'..='～' => char::from((character as u32 - 0xFEE0) as u8),
        _ => character,
    };
    let group = |text: &str| SYNONYMS.iter().position(|group| group.contains(&text));
    one != other
        && (one.chars().map(narrow).eq(other.chars())
            || group(one).is_some_and(|found| Some(found) == group(other)))
}
