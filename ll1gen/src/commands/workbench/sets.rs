//! Nullable, First and Follow, and why a token is in a set.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::grid::{Cell, Grid};
use super::{Layout, Workbench, json_token};
use crate::analysis::{Fact, Reason, Refined, RowId};
use crate::diagnostic::render::Renderer;
use crate::grammar::{TokenId, TokenSet};

impl Workbench<'_> {
    pub fn write_sets(&self, out: &mut dyn Write, layout: Layout, groups: bool) -> io::Result<()> {
        let rows = self.shown_rows(groups).map(|row| {
            vec![
                Cell::code(self.name(row)),
                Cell::plain(self.nullability(row)),
                Cell::code(self.tokens_text(self.sets.first(row))),
                Cell::code(self.tokens_text(self.sets.follow(row))),
            ]
        });
        Grid::titled(&["Rule", "Nullable", "First", "Follow"], rows).write(out, layout)
    }

    pub fn sets_json(&self, groups: bool) -> Value {
        let sorted = |tokens: &TokenSet| {
            let mut names: Vec<_> =
                tokens.iter().map(|token| json_token(self.grammar, token)).collect();
            names.sort();
            names
        };
        let entry = |row| {
            let (first, follow) = (sorted(self.sets.first(row)), sorted(self.sets.follow(row)));
            json!({ "nullable": self.sets.nullable(row), "first": first, "follow": follow })
        };
        self.shown_rows(groups).map(|row| (self.name(row), entry(row))).collect()
    }

    /// For First and then Follow: whether the token is in the row's set, and the chain of reasons.
    pub fn write_why(
        &self,
        out: &mut dyn Write,
        layout: Layout,
        renderer: &Renderer<'_>,
        (row, token): (RowId, TokenId),
    ) -> io::Result<()> {
        for (index, (set, chain)) in self.chains(row, token).into_iter().enumerate() {
            let verb = if chain.is_some() { "is in" } else { "is not in" };
            let token = layout.code(&self.grammar.token_text(token));
            let gap = if index > 0 { "\n" } else { "" };
            writeln!(out, "{gap}{token} {verb} {set}({})", layout.code(self.name(row)))?;
            let Some(chain) = chain else { continue };
            let rows = chain.iter().map(|step| {
                let reason = step.text(self.grammar).replace('`', "");
                [reason, self.evidence(step), renderer.place(step.span)].map(Cell::code).to_vec()
            });
            writeln!(out)?;
            Grid::titled(&["Because", "Rule", "Place"], rows).write(out, layout)?;
        }
        Ok(())
    }

    pub fn why_json(&self, renderer: &Renderer<'_>, (row, token): (RowId, TokenId)) -> Value {
        let link = |step: &Reason| {
            json!({
                "rule": self.grammar[step.rule].name,
                "alternative": step.alternative + 1,
                "reason": step.text(self.grammar),
                "place": renderer.place(step.span),
            })
        };
        let links = |chain: Vec<Reason>| chain.iter().map(link).collect::<Value>();
        let chains = self.chains(row, token).into_iter();
        chains.map(|(set, chain)| (set.to_lowercase(), chain.map(links))).collect()
    }

    fn nullability(&self, row: RowId) -> &'static str {
        let is_limited = |refined: &Refined| {
            let anywhere = refined.situations.anywhere(&refined.situations.alphabet);
            refined.outlook(row).is_some_and(|it| it.ends != anywhere || it.ends_in_doubt)
        };
        match self.sets.nullable(row) {
            true if self.sets.refined.as_ref().is_some_and(is_limited) => "by condition",
            true => "yes",
            false => "no",
        }
    }

    fn chains(&self, row: RowId, token: TokenId) -> [(&'static str, Option<Vec<Reason>>); 2] {
        let follow = self.sets.why_follow(self.grammar, row, token);
        [("First", self.sets.why_first(row, token)), ("Follow", follow)]
    }

    /// The part of the grammar that shows a step to be true.
    fn evidence(&self, step: &Reason) -> String {
        let rule = &self.grammar[step.rule];
        if step.fact == Fact::Starts {
            return format!("%start {}", rule.name);
        }
        let alternative = self.grammar.alternative_text(&rule.alternatives[step.alternative]);
        format!("{} = {alternative}", rule.name)
    }

    fn shown_rows(&self, groups: bool) -> impl Iterator<Item = RowId> + Clone {
        self.rows.iter().copied().filter(move |&row| groups || self.is_rule(row))
    }
}
