fn main() {
    size::run(|text| usize::from(!with_lelwel::json(text)));
}
