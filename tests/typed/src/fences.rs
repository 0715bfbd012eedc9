/// The code blocks of a page that are in this language.
pub fn fences<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.filter(|(tag, _)| tag.trim() == language).map(|(_, code)| code).collect()
}
