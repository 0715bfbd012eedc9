//! The words in the name of a rule or token, for identifiers and for messages.

use proc_macro2::Ident;

/// `if_statement`, `IF_STATEMENT` and `if statement` become `IfStatement`.
pub(crate) fn camel_case(name: &str) -> String {
    let capitalized = |word: &String| {
        let mut letters = word.chars();
        let first = letters.next().map(|first| first.to_uppercase().next().unwrap_or(first));
        first.into_iter().chain(letters).collect::<String>()
    };
    words(&without_look_alike(name)).iter().map(capitalized).collect()
}

pub(crate) fn snake_case(name: &str) -> String {
    words(&without_look_alike(name)).join("_")
}

/// `"begin"` is `Begin`, and `":="` is `ColonEq`.
pub(crate) fn literal_name(text: &str) -> String {
    // A lone foreign letter such as `ε` looks like a Latin one, which the compiler warns of.
    let is_word_character = |letter: char| {
        is_word_character(letter) && (letter.is_ascii() || text.len() > letter.len_utf8())
    };
    let is_word = text.starts_with(is_word_character) && text.ends_with(is_word_character);
    let spelt = text.chars().map(|character| match character {
        '_' | '-' | ' ' if is_word => " ".to_string(),
        _ if is_word_character(character) => character.to_string(),
        _ => format!(" {} ", character_name(character)),
    });
    camel_case(&spelt.collect::<String>())
}

/// The compiler warns of a lone foreign letter that looks like a Latin one, as the capital of `α`
/// does, and only the whole crate can allow that. So such a letter is spelt out.
fn without_look_alike(name: &str) -> String {
    const GREEK: &str = "αalpha βbeta γgamma εepsilon ζzeta ηeta θtheta ιiota κkappa μmu νnu \
        οomicron πpi ρrho σsigma τtau υupsilon φphi χchi";
    const CYRILLIC: &str = "абвгекмнопрстуфхьѕіј";
    let mut foreign = name.chars().filter(|letter| !letter.is_ascii());
    let (Some(written), None) = (foreign.next(), foreign.next()) else { return name.to_owned() };
    let letter = written.to_lowercase().next().unwrap_or(written);
    let greek = GREEK.split(' ').find_map(|entry| entry.strip_prefix(letter)).map(str::to_owned);
    match greek.or_else(|| CYRILLIC.contains(letter).then(|| character_name(letter))) {
        Some(spelt) => name.replace(written, &format!(" {spelt} ")),
        None => name.to_owned(),
    }
}

/// Splits a name into words in lower case. There is at least one, and the first starts with a
/// letter.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<_> = name.chars().collect();
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        if !is_word_character(letter) {
            if !matches!(letter, '_' | '-' | ' ') {
                words.push(if letter == '\'' { "prime".into() } else { character_name(letter) });
            }
            words.push(String::new());
            continue;
        }
        let previous = index.checked_sub(1).map(|previous| letters[previous]);
        let lower_follows = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && previous.is_some_and(|p| p.is_lowercase() || lower_follows) {
            words.push(String::new());
        }
        words.last_mut().expect("starts with one").extend(letter.to_lowercase().next());
    }
    words.retain(|word| !word.is_empty());
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "n".into());
    }
    words
}

fn is_word_character(character: char) -> bool {
    let is_identifier = |letter: char| syn::parse_str::<Ident>(&letter.to_string()).is_ok();
    character.is_ascii_alphanumeric()
        || character.is_alphabetic()
            && character.to_lowercase().chain(character.to_uppercase()).all(is_identifier)
}

fn character_name(character: char) -> String {
    const NAMES: &str = "!bang \"quote #hash $dollar %percent &amp 'apostrophe (l_paren )r_paren \
        *star +plus ,comma -minus .dot /slash :colon ;semi <lt =eq >gt ?question @at [l_bracket \
        \\backslash ]r_bracket ^caret _underscore `backtick {l_brace |pipe }r_brace ~tilde \
        \nnewline \rreturn \ttab";
    match NAMES.split(' ').find_map(|entry| entry.strip_prefix(character)) {
        Some(name) => name.to_string(),
        None if character == ' ' => "blank".to_string(),
        None => format!("u{:04x}", u32::from(character)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_spelt_out() {
        let names = [":=", "*/", "2d", "ε", "end-if", "@prefix"].map(literal_name);
        assert_eq!(names, ["ColonEq", "StarSlash", "N2d", "U03b5", "EndIf", "AtPrefix"]);
    }

    #[test]
    fn names_are_split_into_words() {
        for (name, camel, snake) in [
            ("if_statement", "IfStatement", "if_statement"),
            ("RDFLiteral", "RdfLiteral", "rdf_literal"),
            ("STRING_LITERAL1", "StringLiteral1", "string_literal1"),
            ("syntax rule", "SyntaxRule", "syntax_rule"),
            ("E'", "EPrime", "e_prime"),
            ("größe", "Größe", "größe"),
            ("_", "N", "n"),
            ("α'", "AlphaPrime", "alpha_prime"),
            ("λ", "Λ", "λ"),
            ("терм", "Терм", "терм"),
        ] {
            assert_eq!((camel_case(name).as_str(), snake_case(name).as_str()), (camel, snake));
        }
    }
}
