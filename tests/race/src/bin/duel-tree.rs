use std::hint::black_box;

fn main() -> std::process::ExitCode {
    race::turns::main(
        [|text| black_box(with_ll1gen::json::parse(text)).errors().is_empty(), with_lelwel::json],
        Some([
            |text| black_box(with_ll1gen::pascal::parse(text)).errors().is_empty(),
            |text| with_lelwel::pascal(text).is_empty(),
        ]),
    )
}
