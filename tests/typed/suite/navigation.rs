//! Going from a part of the untyped tree to those around it, and keeping a parse.

use ll1gen_runtime::{Element, Event, Language, List, Node, Parse};
use ll1gen_typed_tests::typed::{self, OwnedParse, Rule, Token, ast};

/// Holds all other ways through a tree to that of `children_with_trivia`.
pub fn check<L: Language>(parse: &Parse<'_, L>) {
    fn events<'a, L: Language>(node: Node<'a, L>, out: &mut Vec<Event<'a, L>>) {
        out.push(Event::Enter(node));
        for child in node.children_with_trivia() {
            match child {
                Element::Node(child) => events(child, out),
                Element::Token(token) => out.push(Event::Token(token)),
                Element::Missing(missing) => out.push(Event::Missing(missing)),
            }
        }
        out.push(Event::Leave(node));
    }
    let (root, mut expected) = (parse.root(), Vec::new());
    events(root, &mut expected);
    assert_eq!(Vec::from_iter(root.walk()), expected);
    let entered = |event| if let Event::Enter(node) = event { Some(node) } else { None };
    assert!(root.descendants().eq(expected.into_iter().filter_map(entered)), "{root:#?}");
    assert_eq!(root.parent(), None);
    root.descendants().for_each(|node| check_node(parse, node));

    let first = root.tokens().next();
    assert!(std::iter::successors(first, |token| token.next_token()).eq(root.tokens()));
    let last = root.tokens().next_back();
    assert!(std::iter::successors(last, |token| token.previous_token()).eq(root.tokens().rev()));
    for token in root.tokens() {
        assert!(token.span().all(|offset| parse.token_at(offset) == Some(token)));
    }
    assert_eq!(parse.token_at(parse.source().len()), None);
}

fn check_node<L: Language>(parse: &Parse<'_, L>, node: Node<'_, L>) {
    let children: Vec<_> = node.children_with_trivia().collect();
    for from_front in [0, children.len() / 2, children.len().saturating_sub(1)] {
        let mut rest = node.children_with_trivia();
        let front: Vec<_> = rest.by_ref().take(from_front).collect();
        let back: Vec<_> = rest.rev().collect();
        assert!(front.iter().chain(back.iter().rev()).eq(&children), "{node:#?}");
    }
    assert!(children.iter().filter_map(|it| it.as_token()).all(|token| token.parent() == node));
    let nodes: Vec<_> = children.iter().filter_map(|it| it.as_node()).collect();
    for (index, child) in nodes.iter().enumerate() {
        assert_eq!(child.parent(), Some(node), "{:#?}", parse.root());
        assert_eq!(child.next_sibling(), nodes.get(index + 1).copied());
        assert_eq!(child.previous_sibling(), nodes[..index].last().copied());
    }
    if !node.span().is_empty() {
        let innermost = node.descendants().filter(|it| it.span() == node.span()).last();
        assert_eq!(Some(parse.covering_node(node.span())), innermost);
    }
}

#[test]
fn each_way_through_a_tree_agrees_with_its_children() {
    let block = "{ a . b := - 1 + ( 2 ) ; f ( 1 , 2 , ) ; slice : ; } ";
    for source in
        ["", " ", block, "a := ; f ( 1 1 ; path a ; } if", &format!("{{ {} }} ", block.repeat(90))]
    {
        check(&typed::parse(source));
    }
}

#[test]
fn a_range_is_covered_by_the_smallest_node() {
    let parse = typed::parse("a := 1 + 2 + 3 ; b := 4 ;");
    let text = |range| parse.covering_node(range).text();
    assert_eq!([text(5..8), text(9..14), text(22..22)], ["1 + 2", "1 + 2 + 3", "4"]);
    assert_eq!([text(3..20), text(20..99)], [parse.source(); 2]);
    let rules = parse.token_at(5).unwrap().parent().ancestors().map(Node::rule);
    assert!(rules.eq([Rule::Expr, Rule::Expr, Rule::Expr, Rule::Statement, Rule::Program]));
}

#[test]
fn the_parents_of_very_many_siblings_are_found() {
    let source = "f();".repeat(50_000);
    let parse = typed::parse(&source);
    let statements = parse.root().children().filter_map(Element::as_node).step_by(5);
    assert_eq!(statements.filter(|it| it.parent() == Some(parse.root())).count(), 10_000);
}

#[test]
fn a_parse_can_outlive_its_source_and_be_sent() {
    let parse: OwnedParse = typed::parse(&String::from("a := 1 b := 2 ;")).into_owned();
    let copy = parse.clone();
    let sent =
        std::thread::spawn(move || (ast::Program::root(&copy).text().to_owned(), copy.sexpr()));
    assert_eq!(sent.join().unwrap(), (parse.source().to_owned(), parse.sexpr()));
    assert_eq!(parse.errors().len(), 1);
}

#[test]
fn errors_work_with_a_question_mark() {
    fn count(source: &str) -> Result<usize, Box<dyn std::error::Error + Send + Sync>> {
        Ok(typed::parse(source).into_result()?.root().children().count())
    }
    assert_eq!(count("f(); g();").unwrap(), 2);
    let message = count("a := 1\nb := 2 ;\nc := (3 ;").unwrap_err().to_string();
    assert_eq!(message, "1:7: missing `;`\n3:8: missing `)`");
}

#[test]
fn all_kinds_are_listed() {
    assert_eq!((Rule::ALL.len(), Rule::ALL[1]), (7, Rule::Statement));
    assert!(Token::ALL.iter().enumerate().all(|(index, &token)| token as usize == index));
    assert_eq!(Token::ALL.last(), Some(&Token::Space));
}

/// Each of these compiled with the first release.
#[test]
fn a_list_is_sync_and_covariant_and_ends_its_borrow_early() {
    fn shortened<'a, 'b: 'a>(
        list: List<ast::Expr<'b>>,
    ) -> impl Sync + Iterator<Item = ast::Expr<'a>> {
        let list: List<ast::Expr<'a>> = list;
        list
    }
    for count in 1..7 {
        let source = format!("f({});", "1,".repeat(count));
        let parse = typed::parse(&source);
        let kind = parse.root().descendants().find_map(ast::Statement::cast).unwrap().kind();
        let ast::StatementKind::Call { exprs, .. } = &kind else { panic!("{kind:?}") };
        assert!(shortened(exprs.clone()).eq(exprs.as_slice().iter().copied()));
        assert_eq!(exprs.clone().next_back().unwrap().span().start, 2 * count);
        drop(parse);
    }
}
