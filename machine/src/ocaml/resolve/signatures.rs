//! Signatures, which matter only for the names that they hide.

use std::rc::Rc;

use super::scope::{Item, Module, Namespace, OpenStructure, ResultType, Scope, Structure};
use super::{Level, Resolver, last_part, part};
use crate::lower::Lowered;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::with_stack;

fn unknown() -> Module {
    Module::Unknown("an unknown signature".into())
}

impl Resolver<'_> {
    pub(super) fn module_type_definition(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
    ) -> Lowered {
        let signature = self.optional_module_type(item.field("body"), &into.scope)?;
        if let Module::Structure(listed) = &signature {
            self.visit(listed.items.len(), item.span())?;
            let names = listed
                .items
                .keys()
                .filter(|it| matches!(it.0, Namespace::Value | Namespace::Module));
            self.listed_names.extend(names);
        }
        if let Some(name) = item.child("module_type_name") {
            into.define(Namespace::ModuleType, self.symbol(name), Item::Module(signature));
        }
        Ok(())
    }

    /// A module with the module type that may stand after it.
    pub(super) fn constrain(
        &mut self,
        module: Module,
        module_type: Option<&Node>,
        scope: &Scope,
    ) -> Lowered<Module> {
        let Some(module_type) = module_type else { return Ok(module) };
        let signature = self.module_type(module_type, scope)?;
        self.restrict(&module, &signature, module_type.span())
    }

    /// Hides what a signature does not list. What it lists and the module lacks is unsupported.
    pub(super) fn restrict(
        &mut self,
        module: &Module,
        signature: &Module,
        span: Span,
    ) -> Lowered<Module> {
        let (structure, listed) = match (module, signature) {
            (Module::Functor(functor), Module::FunctorType(_) | Module::Unknown(_)) => {
                let mut functor = Rc::clone(functor);
                Rc::make_mut(&mut functor).signatures.push(signature.clone());
                return Ok(Module::Functor(functor));
            }
            (Module::Structure(structure), Module::Structure(listed)) => {
                (structure.clone(), listed)
            }
            (Module::Unknown(why), Module::Structure(listed)) => {
                let mut structure = Structure::default();
                structure.unknown_include = Some(why.clone());
                (Rc::new(structure), listed)
            }
            (Module::Structure(structure), Module::Unknown(_)) => {
                return Ok(Module::Structure(Rc::new(self.obscured(structure, span)?)));
            }
            _ => return Ok(module.clone()),
        };
        let mut shown = match listed.unknown_include {
            Some(_) => self.obscured(&structure, span)?,
            None => Structure::default(),
        };
        self.visit(listed.items.len() + shown.items.len(), span)?;
        for (&(space, name), declared) in &listed.items {
            let packed = structure.package.as_ref().filter(|_| space != Namespace::Constructor);
            let packed = packed.and_then(|it| self.package_member(it, (space, name)));
            let own = structure.items.get(&(space, name)).or(packed.as_ref());
            let item = match (space, own, declared) {
                (Namespace::Module, Some(Item::Module(inner)), Item::Module(signature)) => {
                    Item::Module(with_stack(|| self.restrict(inner, signature, span))?)
                }
                (Namespace::ModuleType, None, _) => declared.clone(),
                (_, Some(own), _) => own.clone(),
                (_, None, Item::Shape(_)) => declared.clone(),
                (Namespace::Field | Namespace::Type, None, _) => continue,
                (_, None, _) => {
                    let name = self.unit.spelling(name);
                    let what = match &structure.unknown_include {
                        Some(why) => format!("`{name}`, which comes from {why}"),
                        None => format!("`{name}`, which a signature lists and nothing defines"),
                    };
                    Item::Unsupported(what.into(), span)
                }
            };
            shown.items.insert((space, name), item);
            shown.may_be_hidden.remove(&(space, name));
        }
        Ok(Module::Structure(Rc::new(shown)))
    }

    /// A structure under an unknown signature, which may hide any of its names at any depth.
    fn obscured(&mut self, structure: &Structure, span: Span) -> Lowered<Structure> {
        let (mut obscured, has_state) = (structure.clone(), self.unit.has_state());
        self.visit(structure.items.len(), span)?;
        for (&key, item) in obscured.items.iter_mut().filter(|_| has_state) {
            if let (Namespace::Module, Item::Module(inner)) = (key.0, &mut *item) {
                *inner = with_stack(|| self.restrict(inner, &unknown(), span))?;
            }
            if matches!(item, Item::Value(_) | Item::Elsewhere(..) | Item::Exception(_))
                || key.0 == Namespace::Module
            {
                obscured.may_be_hidden.insert(key);
            }
        }
        Ok(obscured)
    }

    fn optional_module_type(&mut self, node: Option<&Node>, scope: &Scope) -> Lowered<Module> {
        node.map_or(Ok(unknown()), |node| self.module_type(node, scope))
    }

    fn module_type(&mut self, node: &Node, scope: &Scope) -> Lowered<Module> {
        self.visit(1, node.span())?;
        with_stack(|| match node.kind() {
            "module_type_path" => {
                self.lookup(Namespace::ModuleType, node, scope).map(Item::into_module)
            }
            "signature" => self.signature(&node.named().cloned().collect::<Vec<_>>(), scope),
            "parenthesized_module_type" => self.module_type(last_part(node)?, scope),
            "module_type_constraint" => self.with_constraints(node, scope),
            // Its statements are thrown away, so nothing in it runs.
            "module_type_of" => {
                self.module(part(node, "module")?, scope, &mut Level::Local(&mut vec![]))
            }
            "functor_type" => self.functor_type(node, "codomain", scope),
            _ => Ok(unknown()),
        })
    }

    /// The type of a functor with the parameters of `node`, and the module type in its field
    /// `result`.
    fn functor_type(
        &mut self,
        node: &Node,
        result: &'static str,
        scope: &Scope,
    ) -> Lowered<Module> {
        let mut scope = scope.clone();
        let mut parameters = node.fields("domain").count();
        for parameter in node.all("module_parameter") {
            parameters += 1;
            let signature = self.optional_module_type(parameter.field("module_type"), &scope)?;
            if let Some(name) = parameter.child("module_name") {
                scope.insert((Namespace::Module, self.symbol(name)), Item::Module(signature));
            }
        }
        let result = self.optional_module_type(node.field(result), &scope)?;
        Ok((0..parameters)
            .fold(result, |result, _| Module::FunctorType(Rc::new(ResultType(result)))))
    }

    /// `with module M = N` lets `M` show all of `N`, and `with module M := N` hides it.
    fn with_constraints(&mut self, node: &Node, scope: &Scope) -> Lowered<Module> {
        let mut signature = self.module_type(part(node, "module_type")?, scope)?;
        for constraint in node.all("constrain_module") {
            let (Module::Structure(listed), Some(path)) =
                (&mut signature, constraint.child("module_path"))
            else {
                continue;
            };
            self.visit(listed.items.len(), path.span())?;
            let (outer, name) = self.split_path(path)?;
            let key = (Namespace::Module, outer.first().unwrap_or(&name).symbol);
            let items = &mut Rc::make_mut(listed).items;
            match constraint.has(":=") && outer.is_empty() {
                true => items.remove(&key),
                false => items.insert(key, Item::Module(Module::Transparent)),
            };
        }
        Ok(signature)
    }

    /// The names that the items of a signature list. One that does not parse may list any.
    pub(super) fn signature(&mut self, items: &[Node], scope: &Scope) -> Lowered<Module> {
        let mut listed = OpenStructure::new(scope);
        for item in items {
            self.visit(1, item.span())?;
            match item.kind() {
                _ if item.has_error() => listed.include(&unknown(), item.span()),
                "value_specification" | "external" => {
                    self.list(Namespace::Value, item, &mut listed)
                }
                "type_definition" | "exception_definition" => {
                    self.list_declarations(item, &mut listed);
                    self.derived_values(item, &mut listed)?;
                    // No implementation need repeat these, if the module is recursive or has none.
                    let has_state = self.unit.has_state();
                    for binding in item.all("type_binding").filter(|it| has_state && !it.has("+="))
                    {
                        self.data_type(binding, &mut listed)?;
                    }
                }
                "module_definition" => {
                    for binding in item.all("module_binding").filter(|it| !it.has(":=")) {
                        let signature = match binding.field("module_type") {
                            Some(_) => self.functor_type(binding, "module_type", &listed.scope)?,
                            None => Module::Transparent,
                        };
                        if let Some(name) = binding.child("module_name") {
                            listed.define(
                                Namespace::Module,
                                self.symbol(name),
                                Item::Module(signature),
                            );
                        }
                    }
                }
                "module_type_definition" => self.module_type_definition(item, &mut listed)?,
                "open_module_signature" => {
                    let module =
                        self.module(part(item, "module")?, &listed.scope, &mut Level::Top)?;
                    self.open_quietly(&module, item, &mut listed.scope)?;
                }
                "include_module_type" => {
                    let included = self.module_type(part(item, "module_type")?, &listed.scope)?;
                    self.open_quietly(&included, item, &mut listed.scope)?;
                    listed.include(&included, item.span());
                }
                "item_extension" | "quoted_item_extension" => {
                    listed.include(&unknown(), item.span())
                }
                _ => {}
            }
        }
        Ok(listed.finish())
    }

    fn open_quietly(&mut self, module: &Module, item: &Node, scope: &mut Scope) -> Lowered {
        match module {
            Module::Unknown(_) => Ok(()),
            _ => self.open(module, item.span(), scope),
        }
    }

    /// Lists the name that a declaration starts with.
    fn list(&mut self, space: Namespace, declaration: &Node, listed: &mut OpenStructure) {
        let is_name = |it: &&Node| !matches!(it.kind(), "attribute_id");
        if let Some(name) = declaration.named().find(is_name) {
            let placeholder = Item::Unsupported("a name in a signature".into(), name.span());
            listed.defined.items.insert((space, self.symbol(name)), placeholder);
        }
    }

    fn list_declarations(&mut self, item: &Node, listed: &mut OpenStructure) {
        let mut is_exception = item.kind() == "exception_definition";
        for node in item.descendants() {
            match node.kind() {
                "type_binding" => {
                    is_exception = node.has("+=");
                    if let Some(name) = node.field("name") {
                        let key = (Namespace::Type, self.symbol(name));
                        listed.defined.items.insert(key, Item::Tags(Rc::from([])));
                    }
                }
                "constructor_declaration" => {
                    self.list(Namespace::Constructor, node, listed);
                    if is_exception {
                        self.list(Namespace::Exception, node, listed);
                    }
                }
                "field_declaration" => self.list(Namespace::Field, node, listed),
                _ => {}
            }
        }
    }
}
