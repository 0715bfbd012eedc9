fn main() {
    size::run(str::len);
}
