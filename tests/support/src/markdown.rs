//! The examples in the manual.

/// The language and the text of each code block of a page.
pub fn all_fences(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.map(|(language, code)| (language.trim(), code))
}

/// The code blocks of a page that are in this language.
pub fn fences<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    all_fences(page).filter(|(tag, _)| *tag == language).map(|(_, code)| code).collect()
}
