//! Turns each declaration into what it claims of the headers.

use syn::{Expr, FnArg, ForeignItem, Item, ItemConst, ItemStruct, Lit, Meta, Type};

use crate::names::{Names, OURS};
use crate::source::{Source, arguments, choices};
use crate::spelling::{Scope, Spelt, condition};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    Constant,
    Structure,
}

pub struct Claim {
    pub kind: Kind,
    /// The file and the name.
    pub label: String,
    /// C that compiles only if the claim is true.
    pub code: String,
}

pub fn of(source: &Source, names: &Names) -> Vec<Claim> {
    let mut claims = Vec::new();
    for declaration in &source.declarations {
        let scope = Scope { source, names, file: &declaration.file };
        let mut writer = Writer { scope, conditions: declaration.conditions.clone(), claims: &mut claims };
        match &declaration.item {
            Item::ForeignMod(block) => block.items.iter().for_each(|item| writer.foreign(item)),
            Item::Struct(structure) => writer.structure(structure),
            Item::Const(constant) => writer.constant(constant),
            Item::Enum(choices) => {
                for variant in &choices.variants {
                    let Some((_, value)) = &variant.discriminant else { continue };
                    writer.number(&format!("{}.{}", choices.ident, variant.ident), value, true);
                }
            }
            Item::Type(_) => {}
            _ => writer.add(Kind::Structure, "an item", &[], Err("its kind".into())),
        }
    }
    claims
}

struct Writer<'a> {
    scope: Scope<'a>,
    conditions: Vec<Meta>,
    claims: &'a mut Vec<Claim>,
}

impl Writer<'_> {
    fn foreign(&mut self, item: &ForeignItem) {
        let ForeignItem::Fn(function) = item else {
            return self.add(Kind::Function, "an extern block", &[], Err("an item that is no plain function".into()));
        };
        let (signature, name) = (&function.sig, function.sig.ident.to_string());
        let inputs = signature.inputs.iter().map(|input| match input {
            FnArg::Typed(input) => &*input.ty,
            FnArg::Receiver(input) => &*input.ty,
        });
        let c_type = self.scope.function(Some(&name), inputs, signature.variadic.is_some(), &signature.output);
        let attributes: Vec<_> = function.attrs.iter().map(|it| it.meta.clone()).collect();
        let conditions: Vec<_> = attributes.iter().filter(|it| it.path().is_ident("cfg")).flat_map(arguments).collect();
        for (symbol, only_if) in choices(&attributes, "link_name") {
            let symbol = symbol.unwrap_or(name.clone());
            // A macro of this name is nothing that the linker could find.
            let code = c_type.clone().map(|c_type| {
                format!("#undef {symbol}\n{}", assertion(format!("SAME_TYPE(__typeof__({symbol}), {c_type})")))
            });
            self.add(Kind::Function, &name, &[&conditions[..], only_if.as_slice()].concat(), code);
        }
    }

    fn structure(&mut self, structure: &ItemStruct) {
        let (scope, name) = (self.scope, structure.ident.to_string());
        let theirs = scope.names.get(scope.file, &name).unwrap_or(name.clone());
        if theirs == OURS {
            return;
        }
        let ours = format!("struct ours_{}", self.claims.len());
        let code = || {
            let (mut members, mut checks) = (String::new(), assertion(format!("sizeof({ours}) == sizeof({theirs})")));
            for field in &structure.fields {
                let field_name = field.ident.as_ref().ok_or("a field without a name")?.to_string();
                let member = scope.names.get(scope.file, &format!("{name}.{field_name}")).unwrap_or(field_name);
                members += &format!("{} {member}; ", scope.c_type(&field.ty)?);
                checks += &assertion(format!("SAME_MEMBER({ours}, {theirs}, {member})"));
            }
            Ok(format!("{ours} {{ {members}}}; {checks}"))
        };
        self.add(Kind::Structure, &name, &[], code());
    }

    fn constant(&mut self, constant: &ItemConst) {
        let type_name = match &*constant.ty {
            Type::Path(path) => path.path.segments.last().unwrap().ident.to_string(),
            _ => String::new(),
        };
        // Elsewhere, most numbers are limits of our own. Those of src/bind concern Lua.
        let is_required = self.scope.file.starts_with("sys/") && type_name != "usize"
            || !self.scope.file.starts_with("bind/") && (type_name.starts_with("c_") || type_name == "Nid");
        self.value(&constant.ident.to_string(), &constant.expr, is_required);
    }

    /// A number, or a range, array or table of them.
    fn value(&mut self, name: &str, value: &Expr, is_required: bool) {
        match value {
            Expr::Reference(reference) => self.value(name, &reference.expr, is_required),
            Expr::Call(call) if matches!(call.args.first(), Some(Expr::Reference(_))) => {
                self.value(name, &call.args[0], is_required);
            }
            Expr::Range(range) => {
                for (end, value) in [("start", &range.start), ("end", &range.end)] {
                    value.iter().for_each(|value| self.number(&format!("{name}.{end}"), value, is_required));
                }
            }
            Expr::Array(array) => {
                for (index, element) in array.elems.iter().enumerate() {
                    match named_row(element) {
                        Some((key, value)) => self.number(&format!("{name}.{key}"), value, true),
                        None => self.number(&format!("{name}.{index}"), element, is_required),
                    }
                }
            }
            _ => self.number(name, value, is_required),
        }
    }

    fn number(&mut self, name: &str, value: &Expr, is_required: bool) {
        if !self.scope.has_literal(value) {
            return;
        }
        let theirs = match self.scope.names.get(self.scope.file, name) {
            Some(theirs) if theirs == OURS => return,
            Some(theirs) => theirs,
            None if is_required => name.replace('.', "_"),
            None => return,
        };
        let code = self.scope.number(value).map(|ours| {
            let (theirs, test) = theirs.split_once(" if ").unwrap_or((&theirs, "1"));
            format!("#if {test}\n{}\n#endif", assertion(format!("SAME_VALUE({ours}, {theirs})")))
        });
        self.add(Kind::Constant, name, &[], code);
    }

    fn add(&mut self, kind: Kind, name: &str, conditions: &[Meta], code: Spelt) {
        let label = format!("{} {name}", self.scope.file);
        let tests: Result<Vec<_>, _> = self.conditions.iter().chain(conditions).map(condition).collect();
        let code = match (tests, code) {
            (Ok(tests), Ok(code)) => {
                format!("#if {}\n{code}\n#endif", [&["1".into()], &tests[..]].concat().join(" && "))
            }
            (Err(cause), _) | (_, Err(cause)) => format!("#error cannot understand {cause}"),
        };
        self.claims.push(Claim { kind, code: format!("#line 1 \"{label}\"\n{code}\n"), label });
    }
}

/// Not a C macro, since a compiler would then report the macro's place instead of the claim's label.
fn assertion(test: String) -> String {
    format!("_Static_assert({test}, \"{test}\");")
}

/// A pair of a text and a value, in either order.
fn named_row(row: &Expr) -> Option<(String, &Expr)> {
    let Expr::Tuple(tuple) = row else { return None };
    let key = |element: &Expr| match element {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(key), .. }) => Some(key.value().replace(' ', "_")),
        Expr::Lit(syn::ExprLit { lit: Lit::CStr(key), .. }) => key.value().into_string().ok(),
        _ => None,
    };
    let (first, second) = (tuple.elems.first()?, tuple.elems.get(1)?);
    key(first).map(|key| (key, second)).or_else(|| Some((key(second)?, first)))
}
