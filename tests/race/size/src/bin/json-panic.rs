mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

fn main() {
    size::run(|text| json::parse(text).errors().len());
}
