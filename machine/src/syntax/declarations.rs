//! The top level of a file.

use super::did_you_mean;
use super::parser::{Bracket, Parsed, Parser};
use super::token::{Keyword, Token};
use super::tree::*;
use crate::Model;
use crate::source::{Diagnostic, Span};

impl Parser<'_> {
    pub(super) fn file(mut self) -> Parsed<File> {
        let mut file = File::default();
        while self.token != Token::End {
            if self.eat_keyword(Keyword::Import) {
                file.imports.push(self.import()?);
            } else if self.eat_keyword(Keyword::Type) {
                file.types.push(self.name(Token::Upper, "the name of a type")?);
                self.constructors(&mut file.constructors)?;
            } else if matches!(self.token, Token::Keyword(Keyword::Fn | Keyword::Inline)) {
                file.functions.push(self.function()?);
            } else if self.eat_keyword(Keyword::Main) {
                let keyword = self.previous;
                if let Some(first) = &file.main {
                    return Err(twice("this file has a second `main`", keyword, first.keyword));
                }
                file.main = Some(Main { keyword, model: self.model()?, body: self.block()? });
            } else if self.eat_keyword(Keyword::Claim) {
                file.claims.push(self.claim()?);
            } else {
                let keywords = ["fn", "inline", "type", "import", "main", "claim"];
                return Err(self.none_of(&keywords));
            }
        }
        Ok(file)
    }

    pub(super) fn only_claims(mut self) -> Parsed<Vec<Claim>> {
        let mut claims = Vec::new();
        while self.token != Token::End {
            if !self.eat_keyword(Keyword::Claim) {
                return Err(self.none_of(&["claim"]));
            }
            claims.push(self.claim()?);
        }
        Ok(claims)
    }

    fn import(&mut self) -> Parsed<Import> {
        let span = self.expect(Token::String, "a path in double quotes")?;
        self.expect(Token::Semicolon, "`;`")?;
        Ok(Import { path: self.text(span).trim_matches('"').to_owned(), span })
    }

    fn constructors(&mut self, constructors: &mut Vec<Constructor>) -> Parsed<()> {
        self.expect(Token::Assign, "`=`")?;
        loop {
            let name = self.name(Token::Upper, "the name of a constructor")?;
            let fields = self.fields(|parser| parser.binder("the name of a field"))?;
            constructors.push(Constructor { name, fields });
            if !self.eat(Token::Bar) {
                return self.expect(Token::Semicolon, "`;`").map(drop);
            }
        }
    }

    fn function(&mut self) -> Parsed<Function> {
        let is_inline = self.eat_keyword(Keyword::Inline);
        self.expect(Token::Keyword(Keyword::Fn), "`fn`")?;
        let name = self.name(Token::Name, "the name of a function")?;
        let parameters = self.list(Bracket::Round, |parser| parser.binder("a parameter"))?;
        Ok(Function { name, is_inline, parameters, body: self.block()? })
    }

    pub(super) fn model(&mut self) -> Parsed<Model> {
        if !self.eat_word("under") {
            let is_misspelt = self.token == Token::Name && self.text(self.span) != "sequential";
            return if is_misspelt { Err(self.none_of(&["under", "{"])) } else { Ok(Model::Real) };
        }
        let (start, mut name) = (self.span, String::new());
        loop {
            if !matches!(self.token, Token::Name | Token::Upper | Token::Keyword(_)) {
                return Err(self.unexpected("the name of a model"));
            }
            name += self.text(self.span);
            self.advance();
            if !self.eat(Token::Minus) {
                break;
            }
            name.push('-');
        }
        name.parse().map_err(|_| {
            let models = Model::ALL.map(Model::name);
            Diagnostic::new(format!("there is no model `{name}`"))
                .at(start.to(self.previous), "")
                .note(format!("the models are {}", models.join(", ")))
                .help_if(did_you_mean(&name, models))
        })
    }
}

pub(super) fn twice(title: &str, second: Span, first: Span) -> Diagnostic {
    Diagnostic::new(title).at(second, "").also(first, "the first is here")
}
