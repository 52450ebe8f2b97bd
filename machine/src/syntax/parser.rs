//! The parser's place in the tokens, and the pieces that all of the grammar uses.

use logos::{Lexer, Logos};

use super::token::{Keyword, Names, Token};
use super::tree::Name;
use super::{MAX_NESTING, MAX_NODES, Reader, too_deep, too_many_nodes, with_stack};
use crate::source::{Diagnostic, FileId, Span};
use crate::value::Pointer;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    pub reader: &'a mut Reader,
    lexer: Lexer<'a, Token>,
    /// The next token, and its place.
    pub token: Token,
    pub span: Span,
    /// The place of the token before it.
    pub previous: Span,
    /// The brackets that are open, the innermost last.
    pub open: Vec<Span>,
    /// The latest variable that starts with `λ`, and so may have been meant as a function.
    pub lambda: Option<Span>,
    /// `None` where `@12` may not stand.
    pub pointers: Option<Vec<(Pointer, Name)>>,
    nesting: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    fn opener(self) -> (Token, &'static str) {
        match self {
            Bracket::Round => (Token::OpenParen, "`(`"),
            Bracket::Square => (Token::OpenBracket, "`[`"),
            Bracket::Curly => (Token::OpenBrace, "`{`"),
        }
    }

    fn closer(self) -> (Token, &'static str) {
        match self {
            Bracket::Round => (Token::CloseParen, "`,` or `)`"),
            Bracket::Square => (Token::CloseBracket, "`,` or `]`"),
            Bracket::Curly => (Token::CloseBrace, "`}`"),
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(reader: &'a mut Reader, file: FileId, text: &'a str) -> Self {
        Parser::starting(reader, Token::lexer(text), Span { file, start: 0, end: 0 })
    }

    pub(super) fn in_ocaml(reader: &'a mut Reader, text: &'a str, part: Span) -> Self {
        let mut lexer = Token::lexer_with_extras(&text[..part.end as usize], Names::Ocaml);
        lexer.bump(part.start as usize);
        Parser::starting(reader, lexer, Span { end: part.start, ..part })
    }

    fn starting(reader: &'a mut Reader, lexer: Lexer<'a, Token>, start: Span) -> Self {
        let mut parser = Parser {
            reader,
            lexer,
            token: Token::End,
            span: start,
            previous: start,
            open: Vec::new(),
            lambda: None,
            pointers: None,
            nesting: 0,
        };
        parser.advance();
        parser
    }

    pub(super) fn source(&self) -> &'a str {
        self.lexer.source()
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        &self.source()[span.start as usize..span.end as usize]
    }

    /// Moves past the next token, and gives its place.
    pub(super) fn advance(&mut self) -> Span {
        self.previous = self.span;
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Stray));
        self.span = match (self.token, self.lexer.span()) {
            (Token::End, _) => self.after_previous(),
            (_, range) => Span { start: range.start as u32, end: range.end as u32, ..self.span },
        };
        self.previous
    }

    pub(super) fn after_previous(&self) -> Span {
        Span { start: self.previous.end, ..self.previous }
    }

    /// The token after the next.
    pub(super) fn second(&self) -> Option<Token> {
        self.lexer.clone().next()?.ok()
    }

    pub(super) fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.eat(Token::Keyword(keyword))
    }

    /// Takes a word that is special in one place only.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.text(self.span) == word && self.eat(Token::Name)
    }

    pub(super) fn expect(&mut self, token: Token, expected: &str) -> Parsed<Span> {
        if self.token == token { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// Takes the next token as a name.
    pub(super) fn take_name(&mut self) -> Name {
        let span = self.advance();
        Name { symbol: self.reader.symbols.intern(self.text(span)), span }
    }

    pub(super) fn name(&mut self, token: Token, expected: &str) -> Parsed<Name> {
        self.count_node()?;
        if self.token == token { Ok(self.take_name()) } else { Err(self.not_a_name(expected)) }
    }

    /// A parameter or a field: a name, or `_`.
    pub(super) fn binder(&mut self, expected: &str) -> Parsed<Name> {
        self.name(if self.token == Token::Underscore { self.token } else { Token::Name }, expected)
    }

    /// An integer with its sign, if it has one.
    pub(super) fn integer(&mut self) -> Parsed<i64> {
        let start = self.span;
        let sign = if self.eat(Token::Minus) { "-" } else { "" };
        let span = self.expect(Token::Int, "an integer")?;
        let digits = self.text(span).replace('_', "");
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Diagnostic::new(format!("`{}` is not a number", self.text(span)))
                .at(span, "")
                .help("integers are decimal, like `1_000`, and a name cannot start with a digit"));
        }
        format!("{sign}{digits}").parse().map_err(|_| {
            Diagnostic::new("this integer does not fit in 64 bits")
                .at(start.to(span), "")
                .note(format!("integers go from {} to {}", i64::MIN, i64::MAX))
        })
    }

    /// Parses something between brackets.
    pub(super) fn within<T>(
        &mut self,
        bracket: Bracket,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let ((opener, before), (closer, after)) = (bracket.opener(), bracket.closer());
        let opened = self.expect(opener, before)?;
        self.open.push(opened);
        let inside = inside(self)?;
        self.expect(closer, after)?;
        self.open.pop();
        Ok(inside)
    }

    /// Items between brackets, with commas between them and perhaps after them.
    pub(super) fn list<T>(
        &mut self,
        bracket: Bracket,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Box<[T]>> {
        self.within(bracket, |parser| {
            let mut items = Vec::new();
            while parser.token != bracket.closer().0 {
                items.push(item(parser)?);
                if !parser.eat(Token::Comma) {
                    break;
                }
            }
            Ok(exact(items))
        })
    }

    /// What follows a constructor: a list in round brackets, or nothing.
    pub(super) fn fields<T>(&mut self, field: fn(&mut Self) -> Parsed<T>) -> Parsed<Box<[T]>> {
        match self.token {
            Token::OpenParen => self.list(Bracket::Round, field),
            _ => Ok(Box::default()),
        }
    }

    /// Parses one level further in.
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting > MAX_NESTING {
            return Err(too_deep(self.span));
        }
        self.nesting += 1;
        let inner = with_stack(|| inner(self));
        self.nesting -= 1;
        inner
    }

    pub(super) fn count_node(&mut self) -> Parsed<()> {
        self.reader.nodes += 1;
        if self.reader.nodes <= MAX_NODES { Ok(()) } else { Err(too_many_nodes(self.previous)) }
    }
}

/// Moves a short vector to an allocation of its own size. Shrinking it in place would leave
/// millions of gaps that are too small to use.
pub(super) fn exact<T>(mut items: Vec<T>) -> Box<[T]> {
    if items.len() > 16 {
        return items.into();
    }
    let mut moved = Vec::with_capacity(items.len());
    moved.append(&mut items);
    moved.into()
}
