//! Markdown tables, printed a row at a time because rows are slow to come.

pub fn head(title: &str, corner: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    row(corner, columns.iter().map(ToString::to_string));
    println!("|---|{}", "---:|".repeat(columns.len()));
}

pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
}
