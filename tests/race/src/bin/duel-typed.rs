fn main() -> std::process::ExitCode {
    race::turns::main([race::jobs::typed_json, with_lalrpop::json], None)
}
