//! Claims, and the rules for which bounds one may have.

use super::declarations::twice;
use super::parser::{Bracket, Parsed, Parser};
use super::token::Token;
use super::tree::*;
use crate::Model;
use crate::source::{Diagnostic, Span};

/// The words that may follow an operation's parameters.
const WORDS: [&str; 7] = ["costs", "worst", "depth", "retains", "becomes", "requires", "partial"];

impl Parser<'_> {
    /// What follows the word `claim`.
    pub(super) fn claim(&mut self) -> Parsed<Claim> {
        let name = self.name(Token::Name, "the name of a claim")?;
        let model = self.model()?;
        let sequential = self.eat_word("sequential");
        if !sequential && self.token == Token::Name {
            return Err(self.none_of(&["sequential", "{"]));
        }
        let (start, operations) = self.within(Bracket::Curly, |parser| {
            if !parser.eat_word("start") {
                let help = "a claim begins with its first version, as in `start [];`";
                return Err(parser.none_of(&["start"]).help(help));
            }
            let start = parser.expression()?;
            parser.expect(Token::Semicolon, "`;`")?;
            let mut operations = Vec::new();
            while parser.token != Token::CloseBrace {
                operations.push(parser.operation()?);
            }
            Ok((start, operations))
        })?;
        let claim = Claim { name, model, sequential, start, operations };
        self.check_bounds(&claim).map(|()| claim)
    }

    fn operation(&mut self) -> Parsed<Operation> {
        let is_query = self.eat_word("query");
        if !is_query && !self.eat_word("op") {
            return Err(self.none_of(&["op", "query", "}"]));
        }
        let name = self.name(Token::Name, "the name of a function")?;
        let parameters = self.list(Bracket::Round, Self::parameter)?;
        let (mut bounds, mut becomes, mut requires, mut is_partial) = (vec![], None, None, false);
        let mut seen: Vec<Span> = Vec::new();
        while !self.eat(Token::Semicolon) {
            let word = self.text(self.span);
            if matches!(word, "op" | "query" | "}") {
                return Err(self.none_of(&[";"]));
            } else if !WORDS.contains(&word) {
                return Err(self.none_of(&[&WORDS[..], &[";"]].concat()));
            } else if let Some(&first) = seen.iter().find(|&&it| self.text(it) == word) {
                let title = format!("this operation has a second `{word}`");
                return Err(twice(&title, self.span, first));
            } else if is_query && word == "retains" {
                return Err(Diagnostic::new("a `query` makes no version, so it has no `retains`")
                    .at(self.span, "")
                    .help("remove the clause, or write `op` if the result is a version"));
            }
            seen.push(self.advance());
            match Clause::ALL.into_iter().find(|clause| clause.name() == word) {
                Some(clause) => bounds.push(self.bound(clause)?),
                None if word == "becomes" => becomes = Some(self.expression()?),
                None if word == "requires" => requires = Some(self.expression()?),
                None => is_partial = true,
            }
        }
        bounds.sort_by_key(|bound| bound.clause);
        Ok(Operation { name, is_query, is_partial, parameters, bounds, becomes, requires })
    }

    /// What follows the word of a clause.
    fn bound(&mut self, clause: Clause) -> Parsed<Bound> {
        let (keyword, start) = (self.previous, self.span);
        let is_asymptotic = self.text(start) == "O" && self.second() == Some(Token::OpenParen);
        let value = if is_asymptotic {
            self.advance();
            self.within(Bracket::Round, Self::expression)?
        } else {
            self.expression()?
        };
        let span = start.to(self.previous);
        let ends = matches!(self.token, Token::Name | Token::Semicolon | Token::CloseBrace);
        if is_asymptotic && !ends && self.token != Token::End {
            return Err(Diagnostic::new("`O(…)` must be the whole of its clause")
                .at(self.span, "")
                .help("put all of the bound inside the brackets, as in `O(1 + log2(#q))`"));
        }
        Ok(Bound { clause, keyword, span, is_asymptotic, value })
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let name = self.binder("a parameter")?;
        let ends = |token| matches!(token, Some(Token::Comma | Token::CloseParen));
        let kind = if !self.eat(Token::Colon) {
            let size = format!("#{}", self.text(name.span));
            ParameterKind::Version(self.reader.symbols.intern(&size))
        } else if ends(self.second()) && self.eat_word("int") {
            ParameterKind::Int
        } else {
            let from = self.expression()?;
            if ends(Some(self.token)) {
                return Err(Diagnostic::new("expected `int` or a range")
                    .at(from.span, "")
                    .help("a parameter is a version `q`, an integer `x: int`, or `i: 0..#q`"));
            }
            self.expect(Token::Dots, "`..`")?;
            ParameterKind::Range(Box::new([from, self.expression()?]))
        };
        Ok(Parameter { name, kind })
    }

    fn check_bounds(&self, claim: &Claim) -> Parsed<()> {
        let bounds = || claim.operations.iter().flat_map(|operation| &operation.bounds);
        if let Some(bound) = bounds().find(|bound| bound.clause != Clause::Costs)
            && claim.model != Model::Real
        {
            return Err(Diagnostic::new(format!("`{}` is for claims under `real`", bound.clause))
                .at(bound.keyword, format!("this claim is under `{}`", claim.model))
                .help("move this clause to a claim of its own, without `under`"));
        }
        let costs = || bounds().filter(|bound| bound.clause == Clause::Costs);
        let lacks_costs = |it: &&Operation| it.bounds.iter().all(|it| it.clause != Clause::Costs);
        if let Some(&Operation { name, .. }) = claim.operations.iter().find(lacks_costs)
            && (costs().next().is_some() || bounds().next().is_none())
        {
            let title = format!("the claim does not say what `{}` costs", self.text(name.span));
            let report = Diagnostic::new(title).at(name.span, "");
            let report = match costs().next() {
                Some(other) => report.also(other.keyword, "if one operation has `costs`, all must"),
                None => report,
            };
            return Err(
                report.help("add a bound before the `;`, such as `costs O(1)` or `costs 3`")
            );
        }
        match (costs().find(|it| !it.is_asymptotic), costs().find(|it| it.is_asymptotic)) {
            (Some(exact), Some(asymptotic)) => {
                Err(Diagnostic::new("either every `costs` of a claim has an `O`, or none has")
                    .at(exact.span, "this has none")
                    .also(asymptotic.span, "this has one")
                    .note("the `costs` of a claim share one constant"))
            }
            _ => Ok(()),
        }
    }
}
