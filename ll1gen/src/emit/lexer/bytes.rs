//! Sets of bytes, and how they are written in generated code.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Sorted and without repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn non_ascii() -> Bytes {
        Bytes((0x80..=0xFF).collect::<Vec<_>>())
    }

    /// Closes each gap between two ranges that holds only `spare` bytes.
    pub fn fill_gaps(&mut self, spare: &[u8]) {
        let gaps = self.0.windows(2).map(|pair| pair[0] + 1..pair[1]);
        let fillable = gaps.filter(|gap| gap.clone().all(|byte| spare.contains(&byte)));
        let added: Vec<_> = fillable.flatten().collect();
        self.0.extend(added);
        self.0.sort();
    }

    /// First and last bytes. Two neighbours read better apart than as a range.
    pub fn ranges(&self) -> Vec<(u8, u8)> {
        let runs = self.0.chunk_by(|&a, &b| a + 1 == b);
        let pieces = runs.flat_map(|run| run.chunks(if run.len() > 2 { run.len() } else { 1 }));
        pieces.map(|piece| (piece[0], piece[piece.len() - 1])).collect()
    }

    /// As in `b'0'..=b'9' | b'_'`.
    pub fn pattern(&self) -> TokenStream {
        let alternatives = self.ranges().into_iter().map(|(first, last)| {
            let (from, to) = (Literal::byte_character(first), Literal::byte_character(last));
            match (first, last) {
                (0, 0xFF) => quote!(_),
                _ if first == last => quote!(#from),
                _ => quote!(#from..=#to),
            }
        });
        quote!(#(#alternatives)|*)
    }

    /// As in `rt::ByteSet::of("0-9_")`.
    pub fn constant(&self) -> TokenStream {
        if self.0.last() == Some(&0xFF) {
            let others = Bytes(
                (0..=0xFF).filter(|byte| self.0.binary_search(byte).is_err()).collect::<Vec<_>>(),
            );
            let class = others.class();
            quote!(rt::ByteSet::except(#class))
        } else {
            let class = self.class();
            quote!(rt::ByteSet::of(#class))
        }
    }

    fn class(&self) -> Literal {
        let mut ranges = self.ranges();
        // Only at the front is a hyphen sure to be taken for itself.
        ranges.sort_by_key(|&(first, _)| first != b'-');
        let spell =
            |(first, last)| if first == last { vec![first] } else { vec![first, b'-', last] };
        Literal::string(&ranges.into_iter().flat_map(spell).map(char::from).collect::<String>())
    }
}
