//! What follows from how the types hold each other: boxes, lifetimes, spans and sizes.

use super::model::{Member, Type};
use crate::analysis::graph::{Components, postorder, reachable};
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
    box_large_recursive(types, &users);
    types.iter_mut().zip(reachable(&users, &with_text)).for_each(|(ty, it)| ty.borrows = it);
}

/// A large type that recurses is boxed wherever it is held. Otherwise all that holds it would be
/// large too, and a few levels would fill the stack.
fn box_large_recursive(types: &mut [Type], users: &[Vec<usize>]) {
    const LARGE: usize = 256;
    let component = Components::new(users).of;
    let recurses = |ty: usize| users[ty].iter().any(|&user| component[user] == component[ty]);
    let mut sizes = Sizes(vec![0; types.len()]);
    for index in inner_first(types) {
        for member in types[index].cases.iter_mut().flat_map(|case| &mut case.members) {
            member.is_boxed |= held(member).is_some_and(|it| sizes.0[it] > LARGE && recurses(it));
        }
        sizes.measure(index, &types[index]);
    }
}

/// The type that a member holds in place.
fn held(member: &Member) -> Option<usize> {
    member.target.filter(|_| member.holder != Holder::Many && !member.is_boxed)
}

fn inner_first(types: &[Type]) -> Vec<usize> {
    let edges: Vec<_> = types.iter().map(|ty| ty.members().filter_map(held).collect()).collect();
    postorder(&edges, &Vec::from_iter(0..types.len()))
}

/// For each of the first `rules` types, the stack that one level takes to clone, compare, print or
/// drop in an unoptimised build, where no two temporaries share their place.
pub(super) fn stack_bytes(types: &[Type], rules: usize) -> Vec<usize> {
    /// This leaves room for a user's own recursion, and makes the limit a thousand levels.
    const LEAST: usize = 1536;
    const FIXED: usize = 500;
    let mut sizes = Sizes(vec![0; types.len()]);
    inner_first(types).into_iter().for_each(|index| sizes.measure(index, &types[index]));
    // A type that has no node is paid for by the node that it is in.
    let inside =
        |ty: &Type| ty.members().filter_map(|it| it.target).filter(|&it| it >= rules).collect();
    let nested: Vec<Vec<usize>> = types.iter().map(inside).collect();
    let mut bytes = vec![0; types.len()];
    for index in postorder(&nested, &Vec::from_iter(0..rules)) {
        let members: usize = types[index].members().map(|it| sizes.member(it) + 16).sum();
        let spans = 32 * types[index].cases.len();
        let deepest = nested[index].iter().map(|&inner| bytes[inner]).max().unwrap_or(0);
        bytes[index] = FIXED + 4 * sizes.0[index] + members + spans + deepest;
    }
    bytes[..rules].iter().map(|&bytes| LEAST.max(bytes)).collect()
}

/// The bytes of each type on a 64-bit machine, or a few more.
struct Sizes(Vec<usize>);

impl Sizes {
    /// A type that doubles at each of many levels has no size that anything could hold.
    const MAX: usize = 1 << 24;

    fn measure(&mut self, index: usize, ty: &Type) {
        let cases = ty.cases.iter().map(|case| case.members.iter().map(|it| self.member(it)).sum());
        let extra = 16 * usize::from(ty.has_span) + 8 * usize::from(!ty.is_struct());
        self.0[index] = Sizes::MAX.min(cases.max().unwrap_or(0) + extra);
    }

    fn member(&self, member: &Member) -> usize {
        const TOKEN: usize = 40;
        match member.holder {
            Holder::Many => 24,
            _ if member.is_boxed || member.holder == Holder::Flag => 8,
            _ => member.target.map_or(TOKEN, |ty| self.0[ty]),
        }
    }
}
