//! Decision diagrams over what surrounds a place in the text: the token before it, and the
//! characters at some distances. They are ordered and reduced, so equal functions are one node.

use std::collections::HashMap;
use std::rc::Rc;

use ll1gen_runtime::v2 as rt;

/// The distance of a character, where 0 is the next one and -1 the last; or [`LAST_TOKEN`].
pub(super) type Subject = i16;

pub(super) const LAST_TOKEN: Subject = rt::LookAround::LAST_TOKEN;

const MAX_WORK: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Node {
    Outcome(u16),
    Branch(u32),
}

pub(super) const FALSE: Node = Node::Outcome(0);
pub(super) const TRUE: Node = Node::Outcome(1);

/// A subject, and the node for each of its values.
type Branch = (Subject, Rc<[Node]>);

#[derive(Default)]
pub(super) struct Diagrams {
    branches: Vec<Branch>,
    ids: HashMap<Branch, Node>,
    choices: HashMap<[Node; 3], Node>,
    shifts: HashMap<(Node, Subject), Node>,
    work: usize,
}

impl Diagrams {
    /// Counts some work, and says whether there has been too much. No result holds after that.
    pub fn exceeds(&mut self, work: usize) -> bool {
        self.work += work;
        self.work > MAX_WORK
    }

    /// The `answers` may ask only about later subjects.
    pub fn branch(&mut self, subject: Subject, answers: Vec<Node>) -> Node {
        if self.exceeds(answers.len()) || answers.iter().all(|&it| it == answers[0]) {
            return answers[0];
        }
        *self.ids.entry((subject, answers.into())).or_insert_with_key(|branch| {
            self.branches.push(branch.clone());
            Node::Branch(self.branches.len() as u32 - 1)
        })
    }

    /// The first subject that `node` asks about, with its answers.
    pub fn top(&self, node: Node) -> Option<&Branch> {
        if let Node::Branch(index) = node { Some(&self.branches[index as usize]) } else { None }
    }

    /// What is left of `node`, which asks about nothing before `subject`, if that has this value.
    pub fn given(&self, node: Node, subject: Subject, value: usize) -> Node {
        self.top(node).filter(|top| top.0 == subject).map_or(node, |top| top.1[value])
    }

    /// The first subject that any of `nodes` asks about, and how many values it has.
    pub fn first_subject(&self, nodes: &[Node]) -> Option<(Subject, usize)> {
        nodes.iter().filter_map(|&node| self.top(node)).map(|top| (top.0, top.1.len())).min()
    }

    /// If `test` holds, then `yes`, else `no`.
    pub fn choose(&mut self, test: Node, yes: Node, no: Node) -> Node {
        let nodes = [test, yes, no];
        if test == TRUE || yes == no {
            return yes;
        } else if test == FALSE || self.exceeds(0) {
            return no;
        } else if let Some(&known) = self.choices.get(&nodes) {
            return known;
        }
        let (subject, count) = self.first_subject(&nodes).expect("the test is a branch");
        let answer = |value| {
            let [test, yes, no] = nodes.map(|node| self.given(node, subject, value));
            self.choose(test, yes, no)
        };
        let answers = (0..count).map(answer).collect();
        let node = self.branch(subject, answers);
        self.choices.insert(nodes, node);
        node
    }

    pub fn and(&mut self, a: Node, b: Node) -> Node {
        self.choose(a, b, FALSE)
    }

    pub fn or(&mut self, a: Node, b: Node) -> Node {
        self.choose(a, TRUE, b)
    }

    pub fn not(&mut self, node: Node) -> Node {
        self.choose(node, FALSE, TRUE)
    }

    /// Asks the same about the characters that are `by` further on.
    pub fn shifted(&mut self, node: Node, by: Subject) -> Node {
        let Some((subject, answers)) = self.top(node).cloned() else { return node };
        if let Some(&known) = self.shifts.get(&(node, by)) {
            return known;
        }
        let answers = answers.iter().map(|&answer| self.shifted(answer, by)).collect();
        let shifted =
            self.branch(if subject == LAST_TOKEN { subject } else { subject + by }, answers);
        self.shifts.insert((node, by), shifted);
        shifted
    }

    /// What is left to ask after a character of this class. `node` asks about none before that.
    pub fn after(&mut self, node: Node, class: usize) -> Node {
        self.shifted(self.given(node, 0, class), -1)
    }

    /// Whether `node`, which only looks ahead, holds at the end of the input.
    pub fn holds_at_end(&self, mut node: Node) -> bool {
        while let Some((_, answers)) = self.top(node) {
            node = answers[answers.len() - 1];
        }
        node == TRUE
    }
}
