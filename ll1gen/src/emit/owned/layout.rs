//! What follows from how the types hold each other: boxes, lifetimes, spans and sizes.

use super::model::{Member, Type};
use crate::analysis::graph::{postorder, reachable};
use crate::emit::typed::reader::Holder;

pub(super) fn settle(types: &mut [Type]) {
    // A cycle is broken where a search from the first rule comes back to a type that it is inside.
    let mut rank = vec![0; types.len()];
    inner_first(types).into_iter().enumerate().for_each(|(place, ty)| rank[ty] = place);
    let has_span: Vec<_> = types.iter().map(|ty| ty.has_span).collect();
    let (mut users, mut with_text) = (vec![Vec::new(); types.len()], Vec::new());
    for (index, ty) in types.iter_mut().enumerate() {
        let is_struct = ty.is_struct();
        for case in &mut ty.cases {
            for member in &mut case.members {
                member.is_boxed = held(member).is_some_and(|held| rank[held] >= rank[index]);
                case.is_tuple &=
                    !is_struct && (!ty.has_span || member.target.is_none_or(|it| has_span[it]));
                match member.target {
                    Some(target) => users[target].push(index),
                    None if member.holder == Holder::Flag => {}
                    None => with_text.push(index),
                }
            }
        }
    }
    types.iter_mut().zip(reachable(&users, &with_text)).for_each(|(ty, it)| ty.borrows = it);
}

/// The type that a member holds in place.
fn held(member: &Member) -> Option<usize> {
    member.target.filter(|_| member.holder != Holder::Many && !member.is_boxed)
}

fn inner_first(types: &[Type]) -> Vec<usize> {
    let edges: Vec<_> = types.iter().map(|ty| ty.members().filter_map(held).collect()).collect();
    postorder(&edges, &Vec::from_iter(0..types.len()))
}

/// The bytes of each type on a 64-bit machine, or a few more.
pub(super) struct Sizes(Vec<usize>);

impl Sizes {
    /// A type that doubles at each of many levels has no size that anything could hold.
    const MAX: usize = 1 << 24;

    pub fn new(types: &[Type]) -> Sizes {
        let mut sizes = Sizes(vec![0; types.len()]);
        for index in inner_first(types) {
            let ty = &types[index];
            let cases =
                ty.cases.iter().map(|case| case.members.iter().map(|it| sizes.member(it)).sum());
            let extra = 16 * usize::from(ty.has_span) + 8 * usize::from(!ty.is_struct());
            sizes.0[index] = Sizes::MAX.min(cases.max().unwrap_or(0) + extra);
        }
        sizes
    }

    /// Of the type with this index, or of a token.
    pub fn of(&self, target: Option<usize>) -> usize {
        target.map_or(40, |ty| self.0[ty])
    }

    pub fn member(&self, member: &Member) -> usize {
        match member.holder {
            Holder::Many => 24,
            _ if member.is_boxed || member.holder == Holder::Flag => 8,
            _ => self.of(member.target),
        }
    }
}
