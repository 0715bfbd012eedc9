//! Plain data apart from its source: with its own text, and seen without its spans.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

/// Data that can take a copy of the text that it borrows.
pub trait Detach {
    /// The same type with the lifetime `'static`.
    type Static;

    /// Copies the text.
    fn detach(self) -> Self::Static;
}

impl Detach for Cow<'_, str> {
    type Static = Cow<'static, str>;

    #[inline]
    fn detach(self) -> Self::Static {
        Cow::Owned(self.into_owned())
    }
}

impl<T: Detach> Detach for Box<T> {
    type Static = Box<T::Static>;

    fn detach(self) -> Self::Static {
        Box::new((*self).detach())
    }
}

impl<T: Detach> Detach for Option<T> {
    type Static = Option<T::Static>;

    fn detach(self) -> Self::Static {
        Some(self?.detach())
    }
}

impl<T: Detach> Detach for Vec<T> {
    type Static = Vec<T::Static>;

    fn detach(self) -> Self::Static {
        // Unoptimised, `collect` would put many frames on the stack for each level of the tree.
        let mut items = Vec::with_capacity(self.len());
        for item in self {
            items.push(item.detach());
        }
        items
    }
}

/// Data that can tell what it holds apart from spans.
pub trait Data {
    /// Its outermost level.
    fn content(&self) -> Content<'_>;
}

/// One level of [`Data`].
pub enum Content<'a> {
    /// The text of a token.
    Text(&'a str),
    /// A variant that has one field without a name.
    Tuple(&'static str, &'a dyn Data),
    /// A struct or a variant, with the names and the values of its fields.
    Fields(&'static str, &'static [&'static str], Vec<&'a dyn Data>),
    /// The items of a `Vec`.
    List(Vec<&'a dyn Data>),
}

impl<'a> Content<'a> {
    /// A struct, or a variant that is no tuple.
    #[inline]
    pub fn of(
        name: &'static str,
        fields: &'static [&'static str],
        values: &[&'a dyn Data],
    ) -> Self {
        Content::Fields(name, fields, values.into())
    }
}

impl Data for bool {
    #[inline]
    fn content(&self) -> Content<'_> {
        Content::of(if *self { "true" } else { "false" }, &[], &[])
    }
}

impl<T: Data> Data for Box<T> {
    fn content(&self) -> Content<'_> {
        T::content(self)
    }
}

impl<T: Data> Data for Option<T> {
    fn content(&self) -> Content<'_> {
        self.as_ref().map_or_else(|| Content::of("None", &[], &[]), |it| Content::Tuple("Some", it))
    }
}

impl<T: Data> Data for Vec<T> {
    fn content(&self) -> Content<'_> {
        Content::List(self.iter().map(|item| item as &dyn Data).collect())
    }
}

/// A view of plain data that `==` compares and `{:?}` prints without its spans. A token is printed
/// as its text.
#[derive(Clone, Copy)]
pub struct WithoutSpans<'a>(&'a dyn Data);

/// What the generated methods `without_spans` return.
#[inline]
pub fn without_spans(data: &dyn Data) -> WithoutSpans<'_> {
    WithoutSpans(data)
}

impl PartialEq for WithoutSpans<'_> {
    fn eq(&self, other: &Self) -> bool {
        use Content::{Fields, List, Text, Tuple};
        let mut pending = alloc::vec![(self.0, other.0)];
        while let Some((left, right)) = pending.pop() {
            match (left.content(), right.content()) {
                (Text(a), Text(b)) if a == b => {}
                (Tuple(a, left), Tuple(b, right)) if a == b => pending.push((left, right)),
                (Fields(a, these, left), Fields(b, those, right)) if (a, these) == (b, those) => {
                    pending.extend(left.into_iter().zip(right));
                }
                (List(left), List(right)) if left.len() == right.len() => {
                    pending.extend(left.into_iter().zip(right));
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for WithoutSpans<'_> {}

impl Debug for WithoutSpans<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.content() {
            Content::Text(text) => Debug::fmt(text, f),
            Content::Tuple(name, value) => f.debug_tuple(name).field(&WithoutSpans(value)).finish(),
            Content::Fields(name, fields, values) => {
                let mut shown = f.debug_struct(name);
                for (field, value) in fields.iter().zip(values) {
                    shown.field(field, &WithoutSpans(value));
                }
                shown.finish()
            }
            Content::List(items) => {
                f.debug_list().entries(items.into_iter().map(WithoutSpans)).finish()
            }
        }
    }
}

/// Gives a type the methods `into_owned` and `without_spans`. They need no trait to be imported.
#[doc(hidden)]
#[macro_export]
macro_rules! __owned_data_v2 {
    ($Type:ty) => {
        impl $Type {
            /// The same data with a copy of its text, so that it outlives the source.
            #[inline]
            pub fn into_owned(self) -> <Self as $crate::v2::Detach>::Static {
                $crate::v2::Detach::detach(self)
            }

            /// A view that is compared and printed without spans.
            #[inline]
            pub fn without_spans(&self) -> $crate::WithoutSpans<'_> {
                $crate::v2::without_spans(self)
            }
        }
    };
}
