//! Hopcroft's minimisation, and the merging of classes that it makes possible.

use std::collections::HashMap;
use std::ops::Range;

use super::alphabet::Class;
use super::dfa::{DEAD, Dfa, START, State, nearest};

impl Dfa {
    /// The equivalent automaton with the fewest states and classes, numbered breadth first.
    pub(super) fn minimized(&self) -> Dfa {
        let block_of = self.equivalent_states();
        let mut numbers = vec![None; self.len()];
        numbers[block_of[usize::from(DEAD)]] = Some(DEAD);
        let mut representatives = vec![DEAD, START];
        let mut columns = vec![Vec::new(); self.alphabet.len()];
        let mut number = |state: State, representatives: &mut Vec<State>| {
            *numbers[block_of[usize::from(state)]].get_or_insert_with(|| {
                representatives.push(state);
                (representatives.len() - 1) as State
            })
        };
        let (mut done, mut starts) = (0, Vec::new());
        while let Some(&state) = representatives.get(done) {
            for (column, &target) in columns.iter_mut().zip(self.row(state)) {
                column.push(number(target, &mut representatives));
            }
            done += 1;
            // Generated code covers the first states, so those that it cannot reach come last.
            if done == representatives.len() && starts.is_empty() {
                starts.extend(self.starts.iter().map(|&start| number(start, &mut representatives)));
            }
        }

        let mut firsts = HashMap::new();
        let labels: Vec<_> = columns
            .iter()
            .enumerate()
            .map(|(i, column)| *firsts.entry(column).or_insert(i))
            .collect();
        // Classes are numbered in order of their first character, before merging and after.
        let kept: Vec<_> = (0..labels.len()).filter(|&class| labels[class] == class).collect();
        let columns = &columns;
        Dfa {
            starts,
            alphabet: self.alphabet.merged(&labels),
            transitions: (0..done)
                .flat_map(|row| kept.iter().map(move |&c| columns[c][row]))
                .collect::<Vec<_>>(),
            endings: representatives
                .iter()
                .map(|&it| self.endings[usize::from(it)].clone())
                .collect(),
        }
    }

    /// A number for each state, the same for those that no text tells apart.
    fn equivalent_states(&self) -> Vec<usize> {
        let accepting = self.states().filter(|&state| !self.endings[usize::from(state)].is_empty());
        let live = nearest(&self.predecessors(), accepting);
        let mut incoming: Vec<Vec<(Class, State)>> = vec![Vec::new(); self.len()];
        for state in self.states() {
            for (class, &target) in self.row(state).iter().enumerate() {
                if live[usize::from(target)].is_some() {
                    incoming[usize::from(target)].push((class as Class, state));
                }
            }
        }

        let mut partition =
            Partition::new(self.len(), |state| (live[state].is_some(), &self.endings[state]));
        let mut splitter = 0;
        while let Some(block) = partition.blocks.get(splitter) {
            let members = &partition.states[block.clone()];
            let mut edges: Vec<_> =
                members.iter().flat_map(|&state| &incoming[state]).copied().collect();
            edges.sort();
            for of_class in edges.chunk_by(|a, b| a.0 == b.0) {
                partition.split(of_class.iter().map(|edge| usize::from(edge.1)));
            }
            splitter += 1;
        }
        partition.block_of
    }
}

struct Partition {
    /// The members of a block stand together.
    states: Vec<usize>,
    position: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    /// For each block, how many states `split` has moved to its front.
    marked: Vec<usize>,
}

impl Partition {
    fn new<K: Ord>(len: usize, key: impl Fn(usize) -> K) -> Partition {
        let mut states: Vec<_> = (0..len).collect();
        states.sort_by_key(|&state| key(state));
        let (mut position, mut block_of, mut blocks) = (vec![0; len], vec![0; len], Vec::new());
        let mut start = 0;
        for members in states.chunk_by(|&a, &b| key(a) == key(b)) {
            for (offset, &state) in members.iter().enumerate() {
                (position[state], block_of[state]) = (start + offset, blocks.len());
            }
            blocks.push(start..start + members.len());
            start += members.len();
        }
        Partition { states, position, block_of, blocks, marked: vec![0; len] }
    }

    /// Parts `chosen` from the other states of their blocks. The smaller part is the new block.
    fn split(&mut self, chosen: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in chosen {
            let block = self.block_of[state];
            if self.marked[block] == 0 {
                touched.push(block);
            }
            let front = self.blocks[block].start + self.marked[block];
            let displaced = self.states[front];
            self.states.swap(front, self.position[state]);
            self.position.swap(displaced, state);
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut parts = [start..middle, middle..end];
            parts.sort_by_key(Range::len);
            let [smaller, larger] = parts;
            if !smaller.is_empty() {
                for &state in &self.states[smaller.clone()] {
                    self.block_of[state] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}
