//! Rust's types, numbers and conditions, spelt in C.

use syn::{BinOp, Expr, GenericArgument, Item, Lit, Meta, PathArguments, ReturnType, Type, UnOp, Visibility};

use crate::names::Names;
use crate::source::{Declaration, Source, arguments, text};

pub type Spelt = Result<String, String>;

const SCALARS: &[(&str, &str)] = &[
    ("c_char", "char"),
    ("c_uchar", "unsigned char"),
    ("c_int", "int"),
    ("c_uint", "unsigned"),
    ("c_long", "long"),
    ("c_ulong", "unsigned long"),
    ("c_void", "void"),
    ("u8", "unsigned char"),
    ("u16", "uint16_t"),
    ("u32", "uint32_t"),
    ("u64", "uint64_t"),
    ("i32", "int32_t"),
    ("i64", "int64_t"),
    ("usize", "size_t"),
    ("isize", "ptrdiff_t"),
];

/// The names that one file sees.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub source: &'a Source,
    pub names: &'a Names,
    pub file: &'a str,
}

impl<'a> Scope<'a> {
    pub fn c_type(self, rust: &Type) -> Spelt {
        match rust {
            Type::Ptr(pointer) => Ok(format!("{} *", self.c_type(&pointer.elem)?)),
            Type::Array(array) => {
                Ok(format!("__typeof__({}[{}])", self.c_type(&array.elem)?, self.number(&array.len)?))
            }
            Type::BareFn(function) if function.abi.is_some() => {
                let inputs = function.inputs.iter().map(|it| &it.ty);
                Ok(format!("{} *", self.function(None, inputs, function.variadic.is_some(), &function.output)?))
            }
            Type::Path(path) => self.named_type(&path.path),
            _ => Err("a type that has no spelling in C".into()),
        }
    }

    fn named_type(self, path: &syn::Path) -> Spelt {
        let last = path.segments.last().unwrap();
        let name = last.ident.to_string();
        if let PathArguments::AngleBracketed(generics) = &last.arguments {
            return match generics.args.first() {
                Some(GenericArgument::Type(inner)) if name == "Option" => {
                    self.c_type(inner).and_then(|it| if it.ends_with(") *") { Ok(it) } else { Err(name) })
                }
                _ => Err(format!("the generic type {name}")),
            };
        }
        match self.definition(path) {
            Some((scope, Item::Type(alias))) => scope.c_type(&alias.ty),
            Some((scope, _)) => Ok(self.names.get(scope.file, &name).unwrap_or(name)),
            None if name == "tm" || name.starts_with("stack_st_") => Ok(format!("struct {name}")),
            None => Ok(SCALARS.iter().find(|it| it.0 == name).map_or(name, |it| it.1.into())),
        }
    }

    /// With the function's `name`, names.txt can say what an untyped pointer points to.
    pub fn function<'t>(
        self,
        name: Option<&str>,
        inputs: impl Iterator<Item = &'t Type>,
        is_variadic: bool,
        output: &ReturnType,
    ) -> Spelt {
        let refined = |place: &str, c: String| match name
            .and_then(|name| self.names.get(self.file, &format!("{name}.{place}")))
        {
            None => Ok(c),
            Some(enumeration) if c == "int" => Ok(format!("AS_WIDE_AS_INT({enumeration})")),
            Some(pointee) => match ["void", "OPENSSL_STACK"].iter().find_map(|it| c.strip_prefix(it)) {
                Some(stars) => Ok(pointee + stars),
                None => Err(format!("names.txt gives a type for {c}, which has one")),
            },
        };
        let mut parameters = Vec::new();
        for (index, input) in inputs.enumerate() {
            let c = refined(&(index + 1).to_string(), self.c_type(input)?)?;
            parameters.push(if c == "unsigned char *" { "bytes".into() } else { c });
        }
        parameters.extend(is_variadic.then(|| "...".into()));
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let result = match output {
            ReturnType::Default => "void".into(),
            ReturnType::Type(_, rust) => self.c_type(rust)?,
        };
        let result = refined("result", result)?;
        Ok(format!("__typeof__({result} ({parameters}))"))
    }

    pub fn number(self, rust: &Expr) -> Spelt {
        match rust {
            Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => Ok(format!("{}LL", number.base10_digits())),
            Expr::Paren(inner) => self.number(&inner.expr),
            Expr::Call(call) if is_nid(&call.func) => self.number(&call.args[0]),
            Expr::Unary(unary) => {
                let sign = if matches!(unary.op, UnOp::Neg(_)) { '-' } else { '~' };
                Ok(format!("({sign}{})", self.number(&unary.expr)?))
            }
            Expr::Binary(binary) => {
                let sign = match binary.op {
                    BinOp::BitOr(_) => "|",
                    BinOp::Shl(_) => "<<",
                    BinOp::Add(_) => "+",
                    BinOp::Mul(_) => "*",
                    _ => return Err("an operator that this test does not know".into()),
                };
                Ok(format!("({} {sign} {})", self.number(&binary.left)?, self.number(&binary.right)?))
            }
            Expr::Path(path) => match self.definition(&path.path) {
                Some((scope, Item::Const(constant))) => scope.number(&constant.expr),
                _ => Ok(path.path.segments.last().unwrap().ident.to_string()),
            },
            _ => Err("a value that this test cannot compute".into()),
        }
    }

    /// Whether a number is written out in this value, or in a constant of the same file that it names.
    pub fn has_literal(self, rust: &Expr) -> bool {
        match rust {
            Expr::Lit(literal) => matches!(literal.lit, Lit::Int(_)),
            Expr::Paren(syn::ExprParen { expr, .. })
            | Expr::Unary(syn::ExprUnary { expr, .. })
            | Expr::Cast(syn::ExprCast { expr, .. }) => self.has_literal(expr),
            Expr::Call(call) => is_nid(&call.func),
            Expr::Binary(binary) => self.has_literal(&binary.left) || self.has_literal(&binary.right),
            Expr::Path(path) => matches!(self.definition(&path.path),
                Some((scope, Item::Const(it))) if scope.file == self.file && scope.has_literal(&it.expr)),
            _ => false,
        }
    }

    /// The file's own item of this name, or else the nearest one that it could import.
    fn definition(self, path: &syn::Path) -> Option<(Self, &'a Item)> {
        if ["ffi", "openssl_sys", "libc", "std", "Nid"].iter().any(|it| path.segments[0].ident == it) {
            return None;
        }
        let name = &path.segments.last()?.ident;
        let matches = |it: &&Declaration| {
            let (ident, visibility) = match &it.item {
                Item::Type(item) => (&item.ident, &item.vis),
                Item::Const(item) => (&item.ident, &item.vis),
                Item::Struct(item) => (&item.ident, &item.vis),
                Item::Enum(item) => (&item.ident, &item.vis),
                _ => return false,
            };
            let is_ancestor = || it.file.strip_suffix("mod.rs").is_some_and(|folder| self.file.starts_with(folder));
            ident == name && (it.file == self.file || !matches!(visibility, Visibility::Inherited) || is_ancestor())
        };
        let nearness = |it: &&Declaration| it.file.bytes().zip(self.file.bytes()).take_while(|(a, b)| a == b).count();
        let found = self.source.declarations.iter().filter(matches).max_by_key(nearness)?;
        Some((Self { file: &found.file, ..self }, &found.item))
    }
}

fn is_nid(function: &Expr) -> bool {
    matches!(function, Expr::Path(it) if it.path.segments.iter().map(|it| &it.ident).eq(["Nid", "from_raw"].iter()))
}

/// A `cfg` for the preprocessor, so that the C compiler's target and headers decide. prelude.h has the macros.
pub fn condition(cfg: &Meta) -> Spelt {
    let name = cfg.path().get_ident().unwrap().to_string();
    let joined =
        |sign| Ok::<_, String>(arguments(cfg).iter().map(condition).collect::<Result<Vec<_>, _>>()?.join(sign));
    match name.as_str() {
        "all" => Ok(format!("({})", joined(" && ")?)),
        "any" => Ok(format!("({})", joined(" || ")?)),
        "not" => Ok(format!("!{}", joined("")?)),
        _ => Ok(format!("CFG_{name}{}", text(cfg).map_or(String::new(), |value| format!("_{value}")))),
    }
}
