//! Where two trees of one input differ.

use ll1gen_runtime::{Dynamic, Element, Event, Node};

/// A tree is shortened to about this many characters.
const LONGEST: usize = 240;

type Pair<'t> = [Node<'t, Dynamic>; 2];

/// The first two nodes that have the same rule and text, but not the same children.
pub(super) fn difference(roots: Pair<'_>) -> Option<Pair<'_>> {
    let nodes = |root| {
        Node::walk(root).filter_map(|event| match event {
            Event::Enter(node) => Some(node),
            _ => None,
        })
    };
    let pairs = nodes(roots[0]).zip(nodes(roots[1])).map(Pair::from);
    pairs
        .into_iter()
        .find(|[one, other]| !one.children().map(outline).eq(other.children().map(outline)))
}

/// What tells a child from another, without looking into it.
fn outline(child: Element<'_, Dynamic>) -> impl Eq {
    (child.as_node().map(Node::rule), child.as_token().map(|token| token.kind()), child.span())
}

/// Each as an S-expression. Long ones lose the children that both have at their ends, and then
/// their deepest nodes.
pub(super) fn shortened(pair: Pair<'_>) -> [String; 2] {
    let whole = pair.map(Node::sexpr);
    if whole.iter().all(|text| text.len() <= LONGEST) {
        return whole;
    }
    let [one, other] = pair.map(|node| node.children().collect::<Vec<_>>());
    let is_same = |pair: &(&Element<'_, Dynamic>, &Element<'_, Dynamic>)| {
        outline(*pair.0) == outline(*pair.1)
    };
    let front = one.iter().zip(&other).take_while(is_same).count();
    let back =
        one[front..].iter().rev().zip(other[front..].iter().rev()).take_while(is_same).count();
    [one, other].map(|children| {
        let own = &children[front..children.len() - back];
        let gap = |count: usize| if count > 0 { " …" } else { "" };
        let text = |depth| {
            own.iter().map(|&child| format!(" {}", to_depth(child, depth))).collect::<String>()
        };
        let fitting = (1..LONGEST / 4).map(text).take_while(|text| text.len() <= LONGEST).last();
        let middle = fitting.unwrap_or_else(|| text(0).chars().take(LONGEST).collect());
        format!("({}{}{middle}{})", pair[0].name(), gap(front), gap(back))
    })
}

fn to_depth(element: Element<'_, Dynamic>, depth: usize) -> String {
    match element.as_node() {
        None => format!("{:?}", element.text()),
        Some(node) if depth == 0 => format!("({} …)", node.name()),
        Some(node) => {
            let children = node.children().map(|child| format!(" {}", to_depth(child, depth - 1)));
            format!("({}{})", node.name(), children.collect::<String>())
        }
    }
}
