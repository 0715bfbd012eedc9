fn main() {
    size::run(|text| usize::from(!with_pest::json(text)));
}
