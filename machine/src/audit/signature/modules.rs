//! Reads module types, and finds the types of module expressions.

use std::rc::Rc;

use super::items::type_parameters;
use super::reader::{Reader, names};
use super::types::{Definition, Type};
use super::{Inner, Module, Parameter, Signature};
use crate::lower::Lowered;
use crate::ocaml::tree::Node;

/// A functor with more parameters than this is unknown.
const MAX_PARAMETERS: usize = 16;

/// A module's type, and whether it [is an alias](Inner::is_alias).
type Typed = (Module, bool);

impl Reader<'_> {
    pub(super) fn module_binding(&mut self, binding: &Node) -> Lowered<Typed> {
        self.functor(binding, |this| match binding.field("module_type") {
            None => this.module_expression(binding.field("body")),
            module_type => Ok((this.module_type(module_type)?, false)),
        })
    }

    pub(super) fn module_type(&mut self, node: Option<&Node>) -> Lowered<Module> {
        let Some(node) = node else { return Ok(Module::Unknown) };
        self.nested(Module::Unknown, |this| match node.kind() {
            "signature" => this.items(&node.named().collect::<Vec<_>>(), node.span()),
            "parenthesized_module_type" => this.module_type(node.named().next()),
            "module_type_of" => Ok(this.module_expression(node.field("module"))?.0),
            "module_type_path" => {
                Ok(this.look_up(node, Signature::module_type_named)?.unwrap_or(Module::Unknown))
            }
            "module_type_constraint" => {
                let mut module = this.module_type(node.field("module_type"))?;
                for constraint in node.named() {
                    module = this.constrain(module, constraint)?;
                }
                Ok(module)
            }
            "functor_type" => {
                let result =
                    |this: &mut Self| Ok((this.module_type(node.field("codomain"))?, false));
                let (module, _) = this.functor(node, result)?;
                let Some(domain) = node.field("domain") else { return Ok(module) };
                let parameter = parameter(Some("_"), this.module_type(Some(domain))?);
                Ok(Module::Functor(Rc::new(parameter), Rc::new(module)))
            }
            _ => Ok(Module::Unknown),
        })
    }

    pub(super) fn module_expression(&mut self, node: Option<&Node>) -> Lowered<Typed> {
        let unknown = (Module::Unknown, true);
        let Some(node) = node else { return Ok(unknown) };
        self.nested(unknown.clone(), |this| match node.kind() {
            "structure" => Ok((this.items(&node.named().collect::<Vec<_>>(), node.span())?, false)),
            "parenthesized_module_expression" => this.module_expression(node.named().next()),
            "typed_module_expression" => Ok((this.module_type(node.field("module_type"))?, false)),
            "functor" => this.functor(node, |this| this.module_expression(node.field("body"))),
            "module_path" | "extended_module_path" => Ok((this.module_at(&names(node))?, true)),
            _ => Ok(unknown),
        })
    }

    /// Reads a result with the node's parameters in scope, if it has any.
    fn functor(
        &mut self,
        node: &Node,
        result: impl FnOnce(&mut Self) -> Lowered<Typed>,
    ) -> Lowered<Typed> {
        if node.all("module_parameter").count() > MAX_PARAMETERS {
            return Ok((Module::Unknown, true));
        }
        self.scopes.push(Signature::default());
        let mut parameters = Vec::new();
        for declared in node.all("module_parameter") {
            let name = declared.child("module_name").map(Node::text);
            let parameter = parameter(name, self.module_type(declared.field("module_type"))?);
            let module = Module::Signature(parameter.signature.clone());
            let inner = Inner { name: name.unwrap_or_default().to_owned(), module, is_alias: true };
            self.define(&Signature { modules: vec![inner], ..Signature::default() });
            parameters.push(Rc::new(parameter));
        }
        let (module, is_alias) = result(self)?;
        self.scopes.pop();
        let abstracted = |result, parameter| Module::Functor(parameter, Rc::new(result));
        Ok((parameters.into_iter().rev().fold(module, abstracted), is_alias))
    }

    /// Applies `type t = …` or `module M = …`, or the same with `:=`.
    fn constrain(&mut self, module: Module, constraint: &Node) -> Lowered<Module> {
        let path = constraint.child("type_constructor_path").or(constraint.child("module_path"));
        let path = path.map(names).unwrap_or_default();
        let Some((name, outer)) = path.split_last() else { return Ok(module) };
        let Some(inner) = inside(&module, outer) else { return Ok(module) };
        let mut equations = Vec::new();
        match constraint.kind() {
            "constrain_type" => {
                let body = self.type_(constraint.field("equation"))?;
                let definition =
                    Definition { parameters: type_parameters(constraint), body, declares: None };
                equations
                    .extend(inner.type_named(name).and_then(|it| Some((it.declares?, definition))));
            }
            "constrain_module" => {
                let (given, _) = self.module_expression(constraint.field("constraint"))?;
                let declared = inner.module_named(name).and_then(Module::signature);
                for (name, declared) in declared.iter().flat_map(|signature| &signature.types) {
                    let given = given.signature().and_then(|signature| signature.type_named(name));
                    let given = given.cloned().unwrap_or(Definition::of(Type::unknown()));
                    equations.extend(declared.declares.map(|id| (id, given)));
                }
            }
            _ => {}
        }
        let mut module =
            equations.iter().fold(module.clone(), |it, (id, given)| it.replace(*id, given));
        if let Module::Signature(signature) = &mut module
            && constraint.has(":=")
            && outer.is_empty()
        {
            let signature = Rc::make_mut(signature);
            signature.types.retain(|it| it.0 != *name);
            signature.modules.retain(|it| it.name != *name);
        }
        Ok(module)
    }
}

fn inside<'m>(module: &'m Module, path: &[&str]) -> Option<&'m Signature> {
    let step = |module: &'m Module, name: &&str| module.signature()?.module_named(name);
    path.iter().try_fold(module, step)?.signature()
}

/// A signature that is not wholly known is taken to have a type `t`.
fn parameter(name: Option<&str>, module: Module) -> Parameter {
    let mut signature = match module.signature() {
        Some(signature) => signature.clone(),
        None if name.is_none() => Signature::default(),
        None => {
            Signature { notes: vec!["The signature is unknown.".into()], ..Signature::default() }
        }
    };
    let item = Definition::of(Type::Item);
    let plain = signature.types.iter().filter(|(_, it)| it.parameters.is_empty());
    for id in plain.filter_map(|(_, it)| it.declares).collect::<Vec<_>>() {
        signature = signature.replace(id, &item);
    }
    if !signature.notes.is_empty() && signature.type_named("t").is_none() {
        signature.types.push(("t".into(), item));
    }
    Parameter { name: name.map(str::to_owned), signature: Rc::new(signature) }
}
