//! The LL(1) condition, computed as a textbook does: by repeating until nothing changes.

use std::collections::BTreeSet;

use super::Oracle;
use super::oracle::Symbol;

/// Stands in a First set for the empty string.
const EMPTY: char = 'ε';
const END: char = '$';

type Set = BTreeSet<char>;

impl Oracle {
    pub fn is_ll1(&self) -> bool {
        let (first, follow) = self.sets();
        let mut taken = vec![Set::new(); self.names];
        self.productions.iter().all(|(name, symbols)| {
            let mut predicted = first_of(symbols, &first);
            if predicted.contains(&EMPTY) {
                predicted.extend(&follow[*name]);
            }
            predicted.into_iter().all(|token| taken[*name].insert(token))
        })
    }

    fn sets(&self) -> (Vec<Set>, Vec<Set>) {
        let mut sets = (vec![Set::new(); self.names], vec![Set::new(); self.names]);
        sets.1[0].insert(END);
        loop {
            let before = sets.clone();
            for (name, symbols) in &self.productions {
                sets.0[*name].extend(first_of(symbols, &before.0));
                for (index, symbol) in symbols.iter().enumerate() {
                    let Symbol::Name(inner) = *symbol else { continue };
                    let mut next = first_of(&symbols[index + 1..], &before.0);
                    if next.remove(&EMPTY) {
                        next.extend(&before.1[*name]);
                    }
                    sets.1[inner].extend(next);
                }
            }
            if sets == before {
                return sets;
            }
        }
    }
}

fn first_of(symbols: &[Symbol], first: &[Set]) -> Set {
    let mut set = Set::from([EMPTY]);
    for symbol in symbols {
        if set.remove(&EMPTY) {
            match *symbol {
                Symbol::Letter(letter) => _ = set.insert(letter),
                Symbol::Name(name) => set.extend(&first[name]),
            }
        }
    }
    set
}
