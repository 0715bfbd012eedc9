use std::collections::{BTreeMap, BTreeSet};

use super::{IntoVec, Map, Order, Set};

/// Small numbers, with repeats.
fn numbers(count: usize, seed: u64) -> Vec<u64> {
    let next = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    std::iter::successors(Some(seed), next).map(|state| state >> 59).take(count).into_vec()
}

#[test]
fn ordering_agrees_with_a_stable_sort() {
    for count in 0..100 {
        let mut ours = numbers(count, count as u64).into_iter().enumerate().into_vec();
        let mut standard = ours.clone();
        ours.order_by_key(|item| item.1);
        standard.sort_by_key(|item| item.1);
        assert_eq!(ours, standard);
        ours.order();
        standard.sort();
        assert_eq!(ours, standard);
    }
}

#[test]
fn maps_and_sets_agree_with_the_standard_ones() {
    let (mut map, mut standard_map) = (Map::new(), BTreeMap::new());
    let (mut set, mut standard_set) = (Set::new(), BTreeSet::new());
    for (step, key) in numbers(1000, 7).into_iter().enumerate() {
        match step % 4 {
            0 => {
                assert_eq!(map.remove(&key), standard_map.remove(&key));
                assert_eq!(set.remove(&key), standard_set.remove(&key));
            }
            1 => {
                assert_eq!(map.entry(key).or_insert(step), standard_map.entry(key).or_insert(step))
            }
            2 => assert_eq!(map.get(&key), standard_map.get(&key)),
            _ => assert_eq!(map.insert(key, step), standard_map.insert(key, step)),
        }
        assert_eq!(set.insert(key / 2), standard_set.insert(key / 2));
        assert!(map.clone().into_iter().eq(standard_map.clone()) && set.iter().eq(&standard_set));
    }
}
