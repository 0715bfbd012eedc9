//! Typed nodes. The tree stores only the rule of a node, so opening one reads its children again.
//!
//! Generated code does that for sound nodes. Where it gives up, the matcher finds the variant and
//! the field of each child from the rule's [`Shape`].

mod debug;
mod field;
mod list;
mod matcher;
mod shape;

use alloc::vec::Vec;
use core::fmt;

pub use field::{Child, Field};
pub use list::{Gathering, List};
pub use shape::{Shape, Step};

use crate::language::Language;
use crate::tree::{Element, Symbol};
use matcher::Match;

/// An element of a tree, seen as a use of one rule.
pub struct View<'a, L> {
    shapes: &'a [Shape<'a>],
    rule: u16,
    element: Element<'a, L>,
}

impl<'a, L: Language> View<'a, L> {
    /// `shapes` has one for each rule.
    pub fn new(shapes: &'a [Shape<'a>], rule: u16, element: Element<'a, L>) -> Self {
        View { shapes, rule, element }
    }

    /// Whether the element is a node of the rule, or a child that can stand for one.
    pub fn fits(&self) -> bool {
        let found = shape::symbol_of(self.element);
        !self.element.is_damage() && shape::stands_for(self.shapes, Symbol::rule(self.rule), found)
    }

    /// For each child, where the shape has the step that takes it.
    pub(crate) fn steps(&self) -> Option<Vec<u32>> {
        Some(matcher::run(self)?.children.iter().map(|child| child.step).collect())
    }

    /// The variant and the fields, unless the node is damaged. With `lossy`, only damage to a field
    /// counts.
    pub fn open(&self, lossy: bool) -> Option<Fields<'a, L>> {
        let found = matcher::run(self)?;
        (!found.damages_field && (lossy || !found.is_damaged)).then_some(Fields { found, next: 0 })
    }

    /// The children, whether they fit or not.
    pub fn children(&self) -> List<Element<'a, L>> {
        List::new(self.each_child())
    }

    fn each_child(&self) -> impl Iterator<Item = Element<'a, L>> + use<'a, L> {
        let own = self.element.as_node().filter(|node| L::rule_id(node.rule()) == self.rule);
        let only_child = own.is_none().then_some(self.element);
        own.into_iter().flat_map(|node| node.children()).chain(only_child)
    }

    fn shape(&self) -> &'a Shape<'a> {
        &self.shapes[usize::from(self.rule)]
    }
}

impl<L: Language> fmt::Debug for View<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug::write(self, f)
    }
}

/// An opened node.
pub struct Fields<'a, L> {
    found: Match<'a, L>,
    next: u32,
}

impl<'a, L: Language> Fields<'a, L> {
    /// The index of the variant.
    pub fn variant(&self) -> u32 {
        self.found.variant
    }

    /// The next field, unless it is required and an error production left it out.
    pub fn read<T: Field<'a, L>>(&mut self) -> Option<T> {
        self.next += 1;
        T::read(self.found.field(self.next).map(|child| child.element))
    }
}

/// Gives a handle its methods, given its rule, the function that reads it if there is one, and the
/// variants of its enum. A function is `decided` if the next children settle each of its choices.
/// The handle holds an `Element` in the first format, and then a `Handle`.
/// They are inline so that only those that are used get compiled.
#[doc(hidden)]
#[macro_export]
macro_rules! __typed_node_v1 {
    (
        $Handle:ident $Kind:ident, $shapes:ident[$rule:literal]
        $(decided $decided_made:ident holds $holds:ident by $module:ident::$decided_read:ident)?
        $(made $made:ident by $read:path)?
        $(, $Variant:ident($($field:ident),*))*
    ) => {
        impl<'a> $Handle<'a> {
            /// Opens it into its fields. It is `Damaged` if a child is missing or was skipped.
            #[inline]
            pub fn kind(self) -> $Kind<'a> {
                self.__open(false)
            }

            /// Like [`kind`](Self::kind), but overlooks damage that touches no field, such as a
            /// missing `;`.
            #[inline]
            pub fn kind_lossy(self) -> $Kind<'a> {
                self.__open(true)
            }

            /// Its bytes, from its first token to its last.
            #[inline]
            pub fn span(self) -> ::core::ops::Range<usize> {
                self.element().span()
            }

            /// The source in its span.
            #[inline]
            pub fn text(self) -> &'a str {
                self.element().text()
            }

            /// Its node in the untyped tree, or the only child that stands for that node.
            #[inline]
            pub fn element(self) -> $crate::Element<'a, super::Language> {
                ::core::convert::From::from(self.0)
            }

            /// Views a node, token or element of the untyped tree as this rule, if it can be one.
            #[inline]
            pub fn cast(
                element: impl ::core::convert::Into<$crate::Element<'a, super::Language>>,
            ) -> ::core::option::Option<Self> {
                let element: $crate::Element<'a, _> = ::core::convert::Into::into(element);
                let handle = Self(::core::convert::From::from(element));
                handle.__view().fits().then_some(handle)
            }

            #[inline]
            fn __view(self) -> $crate::v1::View<'a, super::Language> {
                $crate::v1::View::new($shapes, $rule, self.element())
            }

            #[inline]
            fn __open(self, lossy: bool) -> $Kind<'a> {
                $(if let ::core::option::Option::Some(kind) =
                    $crate::v2::Cursor::read(self.0, $rule, $crate::v2::Made::$made, $read)
                {
                    return kind;
                })?
                $(if let ::core::option::Option::Some(kind) = $crate::v2::Cursor::read_correct(
                    self.0,
                    $rule,
                    $crate::v2::Made::$decided_made,
                    $crate::v2::Holds::$holds,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |cursor| $module::$decided_read(cursor),
                ) {
                    return kind;
                })?
                self.__open_beside_errors(lossy)
            }

            #[inline]
            #[cold]
            fn __open_beside_errors(self, lossy: bool) -> $Kind<'a> {
                $(if let ::core::option::Option::Some(kind) = $crate::v2::Cursor::read(
                    self.0,
                    $rule,
                    $crate::v2::Made::$decided_made,
                    $module::$decided_read,
                ) {
                    return kind;
                })?
                self.__match(lossy)
            }

            #[inline]
            #[cold]
            fn __match(self, lossy: bool) -> $Kind<'a> {
                enum __Index { $($Variant),* }
                let view = self.__view();
                let kind = view.open(lossy).as_mut().and_then(|fields| match fields.variant() {
                    $(index if index == __Index::$Variant as u32 => {
                        ::core::option::Option::Some($Kind::$Variant { $($field: fields.read()?),* })
                    })*
                    _ => ::core::option::Option::None,
                });
                kind.unwrap_or_else(|| $Kind::Damaged { children: view.children() })
            }
        }

        impl<'a> $crate::v1::Child<'a> for $Handle<'a> {
            type Language = super::Language;

            #[inline]
            fn wrap(element: $crate::Element<'a, super::Language>) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(Self(::core::convert::From::from(element)))
            }

            #[inline]
            fn from_handle(
                handle: $crate::v2::Handle<'a, super::Language>,
            ) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(Self(::core::convert::From::from(handle)))
            }
        }

        impl ::core::fmt::Debug for $Handle<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.__view(), f)
            }
        }
    };
}
