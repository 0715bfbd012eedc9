//! Ordered maps, sorting and collecting that are quick to compile.
//!
//! Every user's build compiles this crate. The standard `BTreeMap`, `sort` and `collect` are
//! compiled anew for each type, and would add a quarter to that time. `clippy.toml` keeps the first
//! two out.

mod map;
mod set;

pub(crate) use ll1gen_runtime::for_generator::Order;
pub(crate) use map::Map;
pub(crate) use set::Set;

/// Collecting that needs only `next`, and not the size hints and folds of every adapter.
pub(crate) trait IntoVec: Iterator + Sized {
    #[expect(clippy::while_let_on_iterator, reason = "`for` would also compile `into_iter`")]
    fn into_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> IntoVec for I {}

/// The same for `Vec::extend`.
pub(crate) trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

#[cfg(test)]
mod tests;
