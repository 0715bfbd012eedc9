fn main() {
    size::run(|text| with_ll1gen::json::parse(text).errors().len());
}
