//! The tokens.

use logos::{Lexer, Logos, Skip};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

/// Whose rules the names in a text follow.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Names {
    #[default]
    Amort,
    /// A name may follow a module's path, and may be a word that starts a declaration in amort.
    Ocaml,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Names)]
#[logos(skip r"[ \t\n\x0c]+")]
pub(super) enum Token {
    // Only the first character of a long token is matched here, and a callback takes the rest.
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", word)]
    Name,
    #[regex("[0-9]", rest_of_word)]
    Int,
    #[token("#", rest_of_word)]
    Size,
    #[token("@", rest_of_word)]
    Pointer,
    #[token("\"", string)]
    String,
    #[token("//", comment)]
    Comment,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("::")]
    Cons,
    #[token("..")]
    Dots,
    #[token("=")]
    Assign,
    #[token("=>")]
    Arrow,
    #[token("->")]
    ThinArrow,
    #[token("|")]
    Bar,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("!")]
    Not,
    #[token("==")]
    Equal,
    #[token("!=")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,

    /// A name that starts with a capital.
    Upper,
    Underscore,
    Keyword(Keyword),
    /// A character that starts no token.
    Stray,
    UnclosedString,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Claim,
    Else,
    False,
    Fn,
    If,
    Import,
    Inherit,
    Inline,
    Lazy,
    Let,
    Main,
    Match,
    Spend,
    True,
    Type,
}

impl Token {
    pub(super) fn starts_declaration(self) -> bool {
        use Keyword::*;
        matches!(self, Token::Keyword(Claim | Fn | Import | Inline | Main | Type))
    }

    pub(super) fn starts_block_like(self) -> bool {
        use Keyword::*;
        matches!(self, Token::OpenBrace | Token::Keyword(If | Match | Spend))
    }

    pub(super) fn starts_expression(self) -> bool {
        use Token::*;
        self.starts_block_like()
            || matches!(self, Name | Upper | Int | Size | Pointer | OpenParen | OpenBracket)
            || matches!(self, Minus | Not | Bar | Or)
            || matches!(self, Keyword(self::Keyword::True | self::Keyword::False))
            || self == Keyword(self::Keyword::Lazy)
    }
}

fn take_while(lexer: &mut Lexer<Token>, belongs: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|character| !belongs(character)).unwrap_or(rest.len()));
}

fn rest_of_word(lexer: &mut Lexer<Token>) {
    // Many scripts write with marks that are not letters themselves.
    let is_mark =
        |character: char| character.general_category_group() == GeneralCategoryGroup::Mark;
    take_while(lexer, |c| {
        c.is_alphanumeric() || c == '_' || c == '\'' || !c.is_ascii() && is_mark(c)
    });
}

fn word(lexer: &mut Lexer<Token>) -> Token {
    if !lexer.slice().starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return Token::Stray;
    }
    rest_of_word(lexer);
    let mut last = 0;
    while lexer.extras == Names::Ocaml
        && lexer.slice()[last..].starts_with(char::is_uppercase)
        && let Some(after) = lexer.remainder().strip_prefix('.')
        && after.starts_with(|first: char| first.is_alphabetic() || first == '_')
    {
        lexer.bump(1);
        last = lexer.slice().len();
        rest_of_word(lexer);
    }
    Token::Keyword(match lexer.slice() {
        "fn" | "import" | "inline" | "main" | "spend" if lexer.extras == Names::Ocaml => {
            return Token::Name;
        }
        "claim" => Keyword::Claim,
        "else" => Keyword::Else,
        "false" => Keyword::False,
        "fn" => Keyword::Fn,
        "if" => Keyword::If,
        "import" => Keyword::Import,
        "inherit" => Keyword::Inherit,
        "inline" => Keyword::Inline,
        "lazy" => Keyword::Lazy,
        "let" => Keyword::Let,
        "main" => Keyword::Main,
        "match" => Keyword::Match,
        "spend" => Keyword::Spend,
        "true" => Keyword::True,
        "type" => Keyword::Type,
        "_" => return Token::Underscore,
        name if name[last..].starts_with(char::is_uppercase) => return Token::Upper,
        _ => return Token::Name,
    })
}

fn string(lexer: &mut Lexer<Token>) -> Token {
    take_while(lexer, |character| character != '"' && character != '\n');
    if !lexer.remainder().starts_with('"') {
        return Token::UnclosedString;
    }
    lexer.bump(1);
    Token::String
}

fn comment(lexer: &mut Lexer<Token>) -> Skip {
    take_while(lexer, |character| character != '\n');
    Skip
}
