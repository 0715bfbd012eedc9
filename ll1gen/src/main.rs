//! The `ll1gen` command. It lives in the library, where it can reach the private stages.

fn main() -> std::process::ExitCode {
    ll1gen::run_cli()
}
