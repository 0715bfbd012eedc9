//! What people bring along from other languages and from their tools. None of this is assumed of
//! the language at hand: its lexer and its grammar are asked first.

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

/// Also those that word processors put in their place.
pub(super) fn is_quote(character: char) -> bool {
    QUOTES.contains(&character) || ['“', '”', '„', '‘', '’', '´'].contains(&character)
}

/// Whether the two are spellings of one thing.
pub(super) fn are_synonyms(one: &str, other: &str) -> bool {
    const SYNONYMS: [&[&str]; 7] = [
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
    one != other
        && (one.chars().map(narrow).eq(other.chars())
            || SYNONYMS.iter().any(|group| group.contains(&one) && group.contains(&other)))
}
