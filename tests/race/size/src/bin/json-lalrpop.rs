fn main() {
    size::run(|text| usize::from(!with_lalrpop::json(text)));
}
