fn main() -> std::process::ExitCode {
    race::turns::main(
        [race::jobs::owned_json, with_lalrpop::json],
        Some([race::jobs::owned_pascal, |text| with_lalrpop::pascal(text).is_none()]),
    )
}
