//! Where each function is called, and what its callers can take after it.

use std::collections::HashSet;

use super::{Networks, PointId, PointKind};
use crate::analysis::graph::postorder;
use crate::analysis::{Refined, Situations, Terminals};
use crate::flow::FunctionId;
use crate::grammar::{TokenId, TokenSet};

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub next: PointId,
    pub is_operand: bool,
}

#[derive(Default)]
pub(crate) struct Uses {
    sites: Vec<Vec<Site>>,
    follow: Vec<TokenSet>,
    /// The same over terminals, in a grammar with conditions.
    refined_follow: Vec<Terminals>,
    /// The functions that the start rules lead to, most of them after those that they call.
    pub callees_first: Vec<FunctionId>,
}

impl Uses {
    /// Builds the network of every function that can be called.
    pub(super) fn new(networks: &mut Networks) -> Uses {
        let starts: Vec<_> = networks.grammar.starts.iter().map(|start| start.index()).collect();
        let (mut sites, mut edges) = (Vec::<Vec<Site>>::new(), Vec::<Vec<usize>>::new());
        let (mut pending, mut seen) = (starts.clone(), HashSet::<usize>::from_iter(starts.clone()));
        while let Some(caller) = pending.pop() {
            let entry = networks.build(FunctionId(caller as u16));
            sites.resize(networks.purposes.len(), Vec::new());
            edges.resize(networks.purposes.len(), Vec::new());
            for (callee, site) in calls(networks, entry) {
                pending.extend(seen.insert(callee.index()).then_some(callee.index()));
                sites[callee.index()].push(site);
                edges[caller].push(callee.index());
            }
        }
        let callees_first =
            postorder(&edges, &starts).into_iter().map(|it| FunctionId(it as u16)).collect();
        let follow = vec![TokenSet::default(); sites.len()];
        let mut uses = Uses { follow, refined_follow: Vec::new(), sites, callees_first };
        while uses.widen_follow(networks) {}
        if let Some(Refined { situations, .. }) = &networks.sets.refined {
            uses.refined_follow = vec![situations.anywhere(&TokenSet::default()); uses.sites.len()];
            while uses.widen_refined_follow(networks, situations) {}
        }
        uses
    }

    pub fn sites(&self, function: FunctionId) -> &[Site] {
        &self.sites[function.index()]
    }

    /// Its Follow set, less the tokens that precedence and `%greedy` give to the function itself.
    pub fn follow(&self, function: FunctionId) -> &TokenSet {
        &self.follow[function.index()]
    }

    /// Like `follow`, in a grammar with conditions.
    pub fn refined_follow(&self, function: FunctionId) -> &Terminals {
        &self.refined_follow[function.index()]
    }

    fn widen_refined_follow(&mut self, networks: &Networks, situations: &Situations) -> bool {
        let mut grew = false;
        for &function in self.callees_first.iter().rev() {
            let is_start = networks.grammar.starts.contains(&networks.rule(function));
            let mut follow =
                situations.anywhere(&is_start.then_some(TokenId::END).into_iter().collect());
            for site in self.sites(function) {
                let next = networks.outlook(situations, site.next);
                match site.is_operand {
                    true => follow.add(&next.takes.without(&networks[function].operators)),
                    false => follow.add(&next.takes),
                };
                follow.add(&next.ends.intersection(self.refined_follow(networks[site.next].owner)));
            }
            let follow = follow.intersection(&situations.anywhere(self.follow(function)));
            grew |= self.refined_follow[function.index()].add(&follow);
        }
        grew
    }

    fn widen_follow(&mut self, networks: &Networks) -> bool {
        let mut grew = false;
        for &function in self.callees_first.iter().rev() {
            let (rule, mut follow) = (networks.rule(function), TokenSet::default());
            if networks.grammar.starts.contains(&rule) {
                follow.insert(TokenId::END);
            }
            for site in self.sites(function) {
                let next = &networks[site.next];
                match site.is_operand {
                    true => {
                        follow.add(&next.first.tokens.difference(&networks[function].operators))
                    }
                    false => follow.add(&next.first.tokens),
                };
                if next.first.can_end {
                    follow.add(self.follow(next.owner));
                }
            }
            for greedy in
                networks.grammar.greedy.iter().filter(|it| it.rule.is_none_or(|it| it == rule))
            {
                follow.remove(greedy.token);
            }
            grew |= self.follow[function.index()].add(&follow);
        }
        grew
    }
}

/// The calls that `entry` leads to, in the order of the text.
fn calls(networks: &Networks, entry: PointId) -> Vec<(FunctionId, Site)> {
    let (mut pending, mut seen, mut calls) = (vec![entry], HashSet::new(), Vec::new());
    while let Some(point) = pending.pop() {
        match networks[point].kind {
            _ if !seen.insert(point) => {}
            PointKind::Take { next, .. } => pending.push(next),
            PointKind::Call { function, operand, next } => {
                calls.push((function, Site { next, is_operand: operand.is_some() }));
                pending.push(next);
            }
            _ => pending.extend(networks.sources(point).into_iter().rev()),
        }
    }
    calls
}
