//! Reads the items of a signature or a structure, and the types in them.

use std::rc::Rc;

use super::comments::{Documentation, attach};
use super::reader::{Reader, names};
use super::types::{Definition, Label, Type, TypeId};
use super::{Inner, Module, Signature, Value};
use crate::lower::Lowered;
use crate::ocaml::tree::Node;
use crate::source::Span;

/// The most members of a signature, those of its modules included.
const MAX_MEMBERS: usize = 5_000;

impl Reader<'_> {
    /// Of a structure, only the types and modules are known.
    pub(super) fn items(&mut self, items: &[&Node], within: Span) -> Lowered<Module> {
        let range = |span: Span| span.start as usize..span.end as usize;
        let places: Vec<_> = items.iter().map(|item| range(item.span())).collect();
        let comments = &self.comments[&within.file];
        let later = &comments[comments.partition_point(|it| it.start < within.start)..];
        let comments: Vec<_> =
            later.iter().take_while(|it| it.end <= within.end).map(|it| range(*it)).collect();
        let text = &self.library.sources.file(within.file).text;
        let documentation = attach(text, range(within), &places, &comments);

        let (mut signature, mut members) = (Signature::default(), 0);
        self.scopes.push(Signature::default());
        for (item, documentation) in items.iter().zip(documentation) {
            let more = Rc::new(self.item(item, documentation)?);
            members += Module::Signature(more.clone()).size() - 1;
            if members > MAX_MEMBERS {
                signature
                    .notes
                    .push(self.note(item, "The signature is too large to read from here"));
                break;
            }
            self.define(&more);
            if !item.has(":=") && !item.named().any(|binding| binding.has(":=")) {
                signature.include(&more);
            }
        }
        self.scopes.pop();
        Ok(Module::Signature(Rc::new(signature)))
    }

    /// Brings the types and modules of a signature into scope.
    pub(super) fn define(&mut self, members: &Signature) {
        let members = Signature { values: Vec::new(), ..members.clone() };
        self.scopes.last_mut().into_iter().for_each(|scope| scope.include(&members));
    }

    /// The members that an item adds.
    fn item(&mut self, item: &Node, documentation: Documentation) -> Lowered<Signature> {
        let mut more = Signature::default();
        match item.kind() {
            "value_specification" | "external" | "ERROR" if item.has_error() => {
                more.notes.push(self.note(item, "An item that does not parse is ignored"));
            }
            "value_specification" | "external" => {
                more.values.extend(self.value(item, documentation)?)
            }
            "type_definition" => {
                for binding in item.all("type_binding").filter(|it| !it.has("+=")) {
                    let Some(name) = binding.field("name") else { continue };
                    let definition = (name.text().to_owned(), self.type_binding(binding)?);
                    more.types.push(definition);
                    self.define(&more);
                }
            }
            "exception_definition" => {
                let name = item
                    .child("constructor_declaration")
                    .and_then(|it| it.child("constructor_name"));
                more.exceptions.extend(name.map(|it| it.text().to_owned()));
            }
            "module_definition" => {
                for binding in item.all("module_binding") {
                    let Some(name) = binding.child("module_name") else { continue };
                    let (module, is_alias) = self.module_binding(binding)?;
                    more.modules.push(Inner { name: name.text().to_owned(), module, is_alias });
                }
            }
            "module_type_definition" => {
                let module = self.module_type(item.field("body"))?;
                let name = item.child("module_type_name").map(|name| name.text().to_owned());
                more.module_types.extend(name.map(|name| (name, module)));
            }
            "open_module" | "open_module_signature" => {
                if let (Module::Signature(opened), _) =
                    self.module_expression(item.field("module"))?
                {
                    self.define(&opened);
                }
            }
            "include_module" | "include_module_type" => {
                let included = match item.field("module_type") {
                    None => self.module_expression(item.field("module"))?.0,
                    module_type => self.module_type(module_type)?,
                };
                if let Module::Signature(included) = included {
                    more.include(&included);
                    more.values
                        .iter_mut()
                        .for_each(|value| value.is_hidden |= documentation.is_hidden);
                } else {
                    let words = item.text().split_whitespace().take_while(|word| *word != "with");
                    let words = words.take(8).collect::<Vec<_>>().join(" ");
                    let what = format!("`{words}` names an unknown signature, and is ignored");
                    more.notes.push(self.note(item, &what));
                }
            }
            _ => {}
        }
        Ok(more)
    }

    fn note(&self, item: &Node, what: &str) -> String {
        let place = self.library.sources.locate(item.span());
        format!("{what} ({}:{}).", place.file, place.line)
    }

    fn value(&mut self, item: &Node, documentation: Documentation) -> Lowered<Option<Value>> {
        let operator = item.child("parenthesized_operator").map(|operator| {
            let symbols = operator.text().trim_start_matches('(').trim_end_matches(')');
            format!("( {} )", symbols.trim())
        });
        let name = operator.or(item.child("value_name").map(|name| name.text().to_owned()));
        let Some(name) = name else { return Ok(None) };
        let is_alert = |it: &Node| it.text().contains("deprecated") || it.text().contains("alert");
        Ok(Some(Value {
            name,
            type_: self.type_(item.field("type"))?,
            location: self.library.sources.locate(item.span()),
            comment: documentation.text.into(),
            is_hidden: documentation.is_hidden,
            is_deprecated: item.all("item_attribute").any(is_alert),
        }))
    }

    /// A private type counts as abstract.
    fn type_binding(&mut self, binding: &Node) -> Lowered<Definition> {
        let parameters = type_parameters(binding);
        let (body, synonym) = (binding.field("body"), binding.field("synonym"));
        if synonym.is_none() && (body.is_none() && !binding.has("..") || binding.has("private")) {
            self.declared_types += 1;
            let id = TypeId(self.declared_types);
            let body = Type::Abstract(id, parameters.iter().cloned().map(Type::Variable).collect());
            return Ok(Definition { parameters, body, declares: Some(id) });
        }
        let body = match self.type_(synonym.or(body))? {
            Type::Other(name) if name.is_empty() => {
                Type::Other(binding.field("name").map_or("", Node::text).into())
            }
            known => known,
        };
        Ok(Definition { parameters, body, declares: None })
    }

    pub(super) fn type_(&mut self, node: Option<&Node>) -> Lowered<Type> {
        let Some(node) = node else { return Ok(Type::unknown()) };
        self.nested(Type::unknown(), |this| {
            Ok(match node.kind() {
                "type_variable" | "any_type" => Type::Variable(node.text().into()),
                "parenthesized_type" => this.type_(node.named().next())?,
                "polymorphic_type" | "aliased_type" => this.type_(node.field("type"))?,
                "tuple_type" => Type::Tuple(this.types(node.named())?),
                "type_constructor_path" => this.constructed(node, &[])?,
                "constructed_type" => {
                    let mut parts = node.named();
                    let Some(path) = parts.next_back() else { return Ok(Type::unknown()) };
                    let arguments = this.types(parts)?;
                    this.constructed(path, &arguments)?
                }
                "function_type" => {
                    let (label, domain) = match node.field("domain") {
                        Some(it) if it.kind() == "labeled_argument_type" => {
                            let name = it.child("label_name").map_or("", Node::text);
                            let label = if it.has("?") {
                                Label::Optional
                            } else {
                                Label::Required(name.into())
                            };
                            (label, it.field("type"))
                        }
                        domain => (Label::Positional, domain),
                    };
                    let sides = [this.type_(domain)?, this.type_(node.field("codomain"))?];
                    Type::Function(label, Box::new(sides))
                }
                _ => Type::unknown(),
            })
        })
    }

    fn types<'n>(&mut self, nodes: impl Iterator<Item = &'n Node>) -> Lowered<Vec<Type>> {
        nodes.map(|node| self.type_(Some(node))).collect()
    }

    fn constructed(&mut self, path: &Node, arguments: &[Type]) -> Lowered<Type> {
        let names = names(path);
        let name = names.strip_prefix(&["Stdlib"]).unwrap_or(&names).join(".");
        Ok(match (self.look_up(path, Signature::type_named)?, name.as_str(), arguments) {
            (Some(definition), ..) => definition.apply(arguments),
            (_, "int" | "Int.t", _) => Type::Int,
            (_, "bool" | "Bool.t", _) => Type::Bool,
            (_, "unit" | "Unit.t", _) => Type::Unit,
            (_, "option" | "Option.t", [inner]) => Type::Option(Box::new(inner.clone())),
            _ => Type::Other(name.into()),
        })
    }
}

/// The variables before the name in a type's definition or constraint.
pub(super) fn type_parameters(node: &Node) -> Vec<Rc<str>> {
    let before = node.children().iter().take_while(|it| !it.kind().starts_with("type_constructor"));
    before.filter(|it| it.kind() == "type_variable").map(|it| it.text().into()).collect()
}
