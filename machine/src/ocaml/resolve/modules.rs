//! Structures, and functors, which are expanded at each application.

use std::rc::Rc;

use super::scope::{Functor, Item, Module, Namespace, OpenStructure, Scope, Structure};
use super::skipping::conditions_opened;
use super::{Level, Resolver, UNREADABLE, last_part, part};
use crate::lower::{Lowered, too_large};
use crate::ocaml::ir::Expr;
use crate::ocaml::tree::{Node, recovery};
use crate::source::{Diagnostic, Span};
use crate::syntax::{MAX_NESTING, thousands, with_stack};

/// What a structure counts towards the limit on size, beyond its items, since it keeps a scope.
const STRUCTURE_SIZE: usize = 32;

impl Resolver<'_> {
    pub(super) fn items(
        &mut self,
        items: &[Node],
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        let mut conditions = 0usize;
        for (position, item) in items.iter().enumerate() {
            if let Level::Top = level {
                self.mentions.clear();
            }
            let opened = if self.unit.has_state() { conditions_opened(item) } else { 0 };
            conditions = conditions.saturating_add_signed(opened);
            match recovery::syntax_error(item, items.get(position + 1)) {
                Some(fault) if !has_own_recovery(item, fault) => {
                    if self.should_report_syntax_error(fault.file) {
                        let warning = Diagnostic::new("syntax error").at(fault, "");
                        self.warn(warning.note("using what this definition defines is an error"));
                    }
                    self.faulty_item(item, "has a syntax error", fault, into, level)?;
                }
                _ if opened != 0 => {}
                _ if conditions > 0 => {
                    self.skip(item, "conditional compilation", &into.scope, level)?;
                    self.replaceable(
                        &items[position..=position],
                        "a preprocessor may leave out",
                        item.span(),
                        into,
                    )?;
                }
                _ => self.readable_item(item, into, level)?,
            }
        }
        Ok(())
    }

    /// Syntax that the grammar knows and amort does not spoils only its own item.
    fn readable_item(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        let (functions, enclosing) = (self.unit.functions.len(), self.enclosing.len());
        let (owner, depth) = (self.owner.clone(), self.structure_depth);
        let fault = match self.item(item, into, level) {
            Err(error) if error.title() == UNREADABLE => error.span().unwrap_or(item.span()),
            read => return read,
        };
        (self.owner, self.structure_depth) = (owner, depth);
        self.enclosing.truncate(enclosing);
        for unfinished in self.unit.functions[functions..].iter_mut().filter(|it| it.body.is_none())
        {
            unfinished.body = Some(Rc::new(Expr::unsupported(UNREADABLE, fault)));
        }
        self.faulty_item(item, "has syntax that amort cannot read", fault, into, level)
    }

    /// What an item that does not parse was meant to define is unsupported.
    fn faulty_item(
        &mut self,
        item: &Node,
        why: &str,
        fault: Span,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        let mut words = item.tokens().map(Node::text);
        if item.kind() == "expression_item"
            || matches!(
                (words.next(), words.next(), words.next()),
                (Some("let"), Some("("), Some(")")) | (Some("let"), Some("_"), _)
            )
        {
            self.skip(item, &format!("a definition that {why}"), &into.scope, level)?;
        }
        for (keyword, name) in recovery::intended_names(item) {
            let spaces: &[_] = match keyword {
                "let" => &[Namespace::Value],
                "module" => &[Namespace::Module],
                "exception" => &[Namespace::Constructor, Namespace::Exception],
                _ => &[],
            };
            let what = Rc::from(format!("`{name}`, whose definition {why}"));
            let (name, item) = (self.unit.symbol(&name), Item::Unsupported(what, fault));
            spaces.iter().for_each(|&space| into.define(space, name, item.clone()));
        }
        Ok(())
    }

    pub(super) fn item(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        self.visit(1, item.span())?;
        match item.kind() {
            "value_definition" => self.value_definition(item, into, level)?,
            "expression_item" => {
                let effect = item.named().next().unwrap_or(item);
                let value = self.expression(effect, &into.scope)?;
                self.discard(value, level);
            }
            "external" => self.external(item, into),
            "type_definition" => self.type_definition(item, into, level)?,
            "exception_definition" => {
                for declaration in item.all("constructor_declaration") {
                    self.exception_declaration(declaration, into, level)?;
                }
            }
            "module_definition" if item.has("rec") && !item.has("%") && self.unit.has_state() => {
                self.recursive_modules(item, into, level)?
            }
            "item_extension" if self.unit.has_state() => {
                let inside: Vec<_> =
                    item.all("attribute_payload").flat_map(Node::named).cloned().collect();
                let is_test =
                    item.child("attribute_id").is_some_and(|id| id.text().contains("test"));
                for inner in inside.iter().filter(|_| !is_test) {
                    self.skip(inner, "a ppx extension", &into.scope, level)?;
                }
                with_stack(|| {
                    self.replaceable(&inside, "a ppx may define or replace", item.span(), into)
                })?;
            }
            "class_definition" => self.skip(item, "an object", &into.scope, level)?,
            "module_definition" => self.module_definition(item, into, level)?,
            "module_type_definition" => self.module_type_definition(item, into)?,
            "open_module" | "include_module" => {
                let path = part(item, "module")?;
                let module = match self.module(path, &into.scope, level)? {
                    _ if item.has("functor") => Module::Unknown("`include functor`".into()),
                    Module::Structure(structure) => {
                        Module::Structure(self.with_members(structure, path.span())?)
                    }
                    other => other,
                };
                self.open(&module, path.span(), &mut into.scope)?;
                if item.kind() == "include_module" {
                    into.include(&module, path.span());
                }
            }
            "floating_attribute" => self.attribute(item, &into.scope, level),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn open(&mut self, module: &Module, span: Span, scope: &mut Scope) -> Lowered {
        match module {
            Module::Structure(structure) => {
                self.visit(structure.items.len(), span)?;
                scope.open(&*self.with_members(structure.clone(), span)?, span);
            }
            Module::Unknown(why) => {
                let warning = Diagnostic::new("this module is unknown, so it defines nothing here");
                self.warn(warning.at(span, "").note(format!("amort does not have {why}")));
                scope.unknown_open = Some(why.clone());
            }
            Module::Functor(_) | Module::FunctorType(_) | Module::Transparent => {}
        }
        Ok(())
    }

    fn with_members(&mut self, structure: Rc<Structure>, span: Span) -> Lowered<Rc<Structure>> {
        match &structure.package {
            Some(package) => self.with_possible_members(package, span).map(Rc::new),
            None => Ok(structure),
        }
    }

    fn module_definition(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        for binding in item.all("module_binding") {
            let Some(name) = binding.child("module_name") else { continue };
            let module = match binding.field("body") {
                _ if item.has("rec") => Module::Unknown("a recursive module".into()),
                Some(body) if !item.has("%") => {
                    let functor = Functor {
                        parameters: binding.all("module_parameter").cloned().collect(),
                        result_type: binding.field("module_type").cloned(),
                        body: body.clone(),
                        scope: into.scope.clone(),
                        signatures: Vec::new(),
                    };
                    self.run_if_complete(functor, level)?
                }
                _ => Module::Unknown("a ppx extension".into()),
            };
            into.define(Namespace::Module, self.symbol(name), Item::Module(module));
        }
        Ok(())
    }

    pub(super) fn module(
        &mut self,
        node: &Node,
        scope: &Scope,
        level: &mut Level,
    ) -> Lowered<Module> {
        self.visit(1, node.span())?;
        with_stack(|| match node.kind() {
            "module_path" | "extended_module_path" => {
                self.lookup(Namespace::Module, node, scope).map(Item::into_module)
            }
            "structure" => {
                self.visit(STRUCTURE_SIZE, node.span())?;
                let mut structure = OpenStructure::new(scope);
                let items: Vec<_> = node.named().cloned().collect();
                self.structure_depth += 1;
                self.items(&items, &mut structure, level)?;
                self.structure_depth -= 1;
                Ok(structure.finish())
            }
            "functor" => Ok(Module::Functor(Rc::new(Functor {
                parameters: node.all("module_parameter").cloned().collect(),
                result_type: None,
                body: part(node, "body")?.clone(),
                scope: scope.clone(),
                signatures: Vec::new(),
            }))),
            "module_application" => {
                let argument = match node.field("argument") {
                    Some(argument) => self.module(argument, scope, level)?,
                    None => Module::Structure(Rc::default()),
                };
                let functor = self.module(part(node, "functor")?, scope, level)?;
                let outer = std::mem::replace(&mut self.is_in_functor, true);
                let result =
                    self.expand(node.span(), |this| this.apply_functor(functor, &argument, level));
                self.is_in_functor = outer;
                result
            }
            "parenthesized_module_expression" => self.module(last_part(node)?, scope, level),
            "typed_module_expression" => {
                let module = self.module(part(node, "module")?, scope, level)?;
                self.constrain(module, node.field("module_type"), scope)
            }
            "packed_module" if self.unit.has_state() => self.packed_module(node, scope, level),
            "packed_module" => Ok(Module::Unknown("a first-class module".into())),
            _ => Ok(Module::Unknown("a ppx extension".into())),
        })
    }

    /// Reads a functor's body or another file, one level further in.
    pub(super) fn expand<T>(
        &mut self,
        span: Span,
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if self.expansion_depth >= MAX_NESTING {
            let limit =
                format!("functors and files may use each other {} deep", thousands(MAX_NESTING));
            return Err(too_large("functors", span, limit));
        }
        self.expansion_depth += 1;
        let inner = with_stack(|| inner(self));
        self.expansion_depth -= 1;
        inner
    }

    fn apply_functor(
        &mut self,
        functor: Module,
        argument: &Module,
        level: &mut Level,
    ) -> Lowered<Module> {
        let mut functor = match functor {
            Module::Functor(functor) if !functor.parameters.is_empty() => Functor::clone(&functor),
            unknown @ Module::Unknown(_) => return Ok(unknown),
            _ => {
                return Ok(Module::Unknown(
                    "the application of a module that is no functor".into(),
                ));
            }
        };
        let parameter = functor.parameters.remove(0);
        if let Some(name) = parameter.child("module_name") {
            let signature = parameter.field("module_type");
            let argument = self.constrain(argument.clone(), signature, &functor.scope)?;
            functor.scope.insert((Namespace::Module, self.symbol(name)), Item::Module(argument));
        }
        let results = functor.signatures.iter().filter_map(|signature| match signature {
            Module::FunctorType(result) => Some(result.0.clone()),
            Module::Unknown(_) => Some(signature.clone()),
            _ => None,
        });
        functor.signatures = results.collect();
        self.run_if_complete(functor, level)
    }

    /// The body of a functor that has all its arguments, or else the functor.
    fn run_if_complete(&mut self, functor: Functor, level: &mut Level) -> Lowered<Module> {
        if !functor.parameters.is_empty() {
            self.visit(STRUCTURE_SIZE, functor.body.span())?;
            return Ok(Module::Functor(Rc::new(functor)));
        }
        let body = self.module(&functor.body, &functor.scope, level)?;
        let body = self.constrain(body, functor.result_type.as_ref(), &functor.scope)?;
        let span = functor.body.span();
        functor.signatures.iter().try_fold(body, |body, it| self.restrict(&body, it, span))
    }
}

/// Whether the errors of a module's definition are all among the items of a `struct` or `sig` in
/// it, so that its other items can be used.
fn has_own_recovery(item: &Node, fault: Span) -> bool {
    fn is_contained(node: &Node) -> bool {
        let mut faulty = node.children().iter().filter(|child| child.has_error()).peekable();
        match node.kind() {
            "structure" | "signature" => {
                node.children().last().is_some_and(|end| end.text() == "end")
            }
            "ERROR" => false,
            _ => faulty.peek().is_some() && with_stack(|| faulty.all(is_contained)),
        }
    }
    let is_module = item.kind().starts_with("module_") || item.kind().ends_with("_module");
    is_module && fault.start < item.span().end && is_contained(item)
}
