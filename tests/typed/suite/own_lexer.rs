//! Tokens that come from the user's own lexer.

mod with_logos {
    use ll1gen_typed_tests::own_lexer_sums::{ErrorKind, Parse, Parser, Token};
    use logos::Logos;

    #[derive(Logos)]
    #[logos(skip r"\s+")]
    enum Lexeme {
        #[regex("[0-9]+")]
        Number,
        #[token("+")]
        Plus,
        #[token("(")]
        Open,
        #[token(")")]
        Close,
        #[regex("<[a-z ]*>")]
        Comment,
    }

    fn parse(source: &str) -> Parse<'_> {
        let kind = |lexeme| match lexeme {
            Ok(Lexeme::Number) => Token::Number,
            Ok(Lexeme::Plus) => Token::Plus,
            Ok(Lexeme::Open) => Token::LParen,
            Ok(Lexeme::Close) => Token::RParen,
            Ok(Lexeme::Comment) => Token::Comment,
            Err(()) => Token::Invalid,
        };
        let tokens = Lexeme::lexer(source).spanned().map(|(lexeme, span)| (kind(lexeme), span));
        Parser::new().parse_tokens(source, tokens)
    }

    #[test]
    fn the_tree_is_lossless() {
        let source = " 1 + <two> (2) ";
        let parse = parse(source);
        assert_eq!(parse.sexpr(), r#"(sum (term "1") "+" (term "(" (sum (term "2")) ")"))"#);
        assert_eq!(parse.root().tokens().map(|token| token.text()).collect::<String>(), source);
    }

    #[test]
    fn errors_are_located_and_repaired() {
        let parse = parse("1 + € 2 + 3 + 4 + (5 + 6");
        let errors: Vec<_> = parse.errors().iter().map(|it| (it.kind(), it.span().start)).collect();
        assert_eq!(errors, [(ErrorKind::InvalidToken, 4), (ErrorKind::Missing, 26)]);
    }

    #[test]
    fn bad_spans_are_an_error() {
        for span in [0..1, 2..3, 4..9] {
            let tokens = [(Token::Number, 0..1), (Token::Plus, span)];
            assert_eq!(Parser::new().parse_tokens("1 €", tokens).errors().len(), 1);
        }
    }
}

mod with_indentation {
    use std::ops::Range;

    use ll1gen_typed_tests::own_lexer_indented::ast::{
        Program, ProgramKind, Statement, StatementKind,
    };
    use ll1gen_typed_tests::own_lexer_indented::{Parse, Parser, Token};

    /// Words and colons stand between blanks. `INDENT` and `DEDENT` are empty.
    fn lex(source: &str) -> Vec<(Token, Range<usize>)> {
        let offset = |part: &str| part.as_ptr() as usize - source.as_ptr() as usize;
        let (mut tokens, mut levels) = (Vec::new(), vec![0]);
        for line in source.lines().filter(|line| !line.trim().is_empty()) {
            let start = offset(line.trim_start());
            let level = start - offset(line);
            while levels.pop_if(|open| *open > level).is_some() {
                tokens.push((Token::Dedent, start..start));
            }
            if levels.last() != Some(&level) {
                levels.push(level);
                tokens.push((Token::Indent, start..start));
            }
            for word in line.split_whitespace() {
                let kind = match word {
                    "if" => Token::If,
                    ":" => Token::Colon,
                    _ => Token::Name,
                };
                tokens.push((kind, offset(word)..offset(word) + word.len()));
            }
            let end = offset(line) + line.len();
            tokens.push((Token::Newline, end..end));
        }
        tokens.extend(levels[1..].iter().map(|_| (Token::Dedent, source.len()..source.len())));
        tokens
    }

    fn parse(source: &str) -> Parse<'_> {
        Parser::new().parse_tokens(source, lex(source))
    }

    fn with_braces<'a>(statements: impl Iterator<Item = Statement<'a>>) -> String {
        let statements = statements.map(|statement| match statement.kind() {
            StatementKind::Do { name, .. } => name.text().to_owned(),
            StatementKind::If { name, body, .. } => {
                format!("{}{{{}}}", name.text(), with_braces(body))
            }
            StatementKind::Damaged { .. } => "?".to_owned(),
        });
        statements.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn blocks_follow_the_indentation() {
        let parse = parse("if a :\n  b\n  if c :\n\n      d\ne\nif f :\n g");
        let ProgramKind::Program { statements } = Program::root(&parse).kind() else {
            panic!("{parse:?}")
        };
        assert_eq!(with_braces(statements), "a{b c{d}} e f{g}");
    }

    #[test]
    fn a_missing_block_is_named() {
        let parse = parse("if a :\nb\n");
        let error = &parse.errors()[0];
        assert_eq!(error.expected(), [Token::Indent]);
        assert!(error.message().contains("an indented block"), "{error}");
    }
}
