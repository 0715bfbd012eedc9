//! The characters that a name in `\p{...}` stands for.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::notation::syntax::code_points;

/// The names that `regex-syntax` lacks, or by which ANTLR means something else.
const SPECIAL: [(&str, &str); 14] = [
    ("alnum", r"[\p{Alphabetic}\p{Nd}]"),
    ("blank", r"[\p{Zs}\t]"),
    ("graph", r"[^\s\p{Cc}\p{Cn}]"),
    ("print", r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]"),
    ("xdigit", r"[\p{Nd}\p{Hex_Digit}]"),
    ("control", r"\p{C}"),
    ("cs", r"[^\s\S]"),
    ("surrogate", r"[^\s\S]"),
    ("emojirk", r"[\p{Regional_Indicator}*#0-9©®™〰〽]"),
    ("emojinrk", r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]"),
    ("emojipresentation=emojidefault", r"\p{Emoji_Presentation}"),
    ("emojipresentation=textdefault", r"[\p{Emoji}--\p{Emoji_Presentation}]"),
    ("emojipresentation=text", r"\P{Emoji}"),
    // ANTLR's is an early draft, which left out the emoji of its day.
    ("extended_pictographic", r"[\p{Extended_Pictographic}--[\p{Emoji}&&\p{Age=9.0}]]"),
];

/// The blocks of the widely used scripts and of symbols.
const BLOCKS: &str = "\
    basic_latin:0-7F ascii:0-7F latin_1_supplement:80-FF latin_1:80-FF latin_extended_a:100-17F \
    latin_extended_b:180-24F ipa_extensions:250-2AF spacing_modifier_letters:2B0-2FF \
    combining_diacritical_marks:300-36F greek_and_coptic:370-3FF greek:370-3FF cyrillic:400-4FF \
    cyrillic_supplement:500-52F armenian:530-58F hebrew:590-5FF arabic:600-6FF syriac:700-74F \
    arabic_supplement:750-77F thaana:780-7BF nko:7C0-7FF devanagari:900-97F bengali:980-9FF \
    gurmukhi:A00-A7F gujarati:A80-AFF oriya:B00-B7F tamil:B80-BFF telugu:C00-C7F kannada:C80-CFF \
    malayalam:D00-D7F sinhala:D80-DFF thai:E00-E7F lao:E80-EFF tibetan:F00-FFF myanmar:1000-109F \
    georgian:10A0-10FF hangul_jamo:1100-11FF latin_extended_additional:1E00-1EFF \
    greek_extended:1F00-1FFF general_punctuation:2000-206F superscripts_and_subscripts:2070-209F \
    currency_symbols:20A0-20CF combining_diacritical_marks_for_symbols:20D0-20FF \
    letterlike_symbols:2100-214F number_forms:2150-218F arrows:2190-21FF \
    mathematical_operators:2200-22FF miscellaneous_technical:2300-23FF control_pictures:2400-243F \
    optical_character_recognition:2440-245F enclosed_alphanumerics:2460-24FF box_drawing:2500-257F \
    block_elements:2580-259F geometric_shapes:25A0-25FF miscellaneous_symbols:2600-26FF \
    dingbats:2700-27BF miscellaneous_mathematical_symbols_a:27C0-27EF \
    supplemental_arrows_a:27F0-27FF braille_patterns:2800-28FF supplemental_arrows_b:2900-297F \
    miscellaneous_mathematical_symbols_b:2980-29FF supplemental_mathematical_operators:2A00-2AFF \
    miscellaneous_symbols_and_arrows:2B00-2BFF supplemental_punctuation:2E00-2E7F \
    cjk_symbols_and_punctuation:3000-303F hiragana:3040-309F katakana:30A0-30FF bopomofo:3100-312F \
    hangul_compatibility_jamo:3130-318F cjk_unified_ideographs_extension_a:3400-4DBF \
    cjk_unified_ideographs:4E00-9FFF hangul_syllables:AC00-D7AF high_surrogates:D800-DB7F \
    high_private_use_surrogates:DB80-DBFF low_surrogates:DC00-DFFF private_use_area:E000-F8FF \
    private_use:E000-F8FF cjk_compatibility_ideographs:F900-FAFF variation_selectors:FE00-FE0F \
    halfwidth_and_fullwidth_forms:FF00-FFEF specials:FFF0-FFFF \
    mathematical_alphanumeric_symbols:1D400-1D7FF \
    miscellaneous_symbols_and_pictographs:1F300-1F5FF emoticons:1F600-1F64F";

pub(super) fn named(name: &str) -> Option<ClassUnicode> {
    let name = name.to_ascii_lowercase().replace('-', "_");
    block(&name).or_else(|| property(&name))
}

fn block(name: &str) -> Option<ClassUnicode> {
    let name = ["in", "block=", "blk="].iter().find_map(|prefix| name.strip_prefix(prefix))?;
    let range = BLOCKS.split(' ').find_map(|row| row.strip_prefix(name)?.strip_prefix(':'))?;
    let (first, last) = range.split_once('-')?;
    Some(code_points(u32::from_str_radix(first, 16).ok()?, u32::from_str_radix(last, 16).ok()?))
}

fn property(name: &str) -> Option<ClassUnicode> {
    let special = SPECIAL.iter().find(|(known, _)| *known == name);
    let pattern = special.map_or(format!(r"\p{{{name}}}"), |(_, pattern)| pattern.to_string());
    Some(match regex_syntax::parse(&pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Literal(only) => {
            let code = String::from_utf8_lossy(&only.0).chars().next().map_or(0, u32::from);
            code_points(code, code)
        }
        _ => ClassUnicode::empty(),
    })
}
