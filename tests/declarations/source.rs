//! Finds the declarations in Rust source, wherever they are nested.

use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Expr, Item, Lit, Meta, Token};

pub struct Declaration {
    /// Relative to `src`.
    pub file: String,
    /// The `cfg`s that it stands under.
    pub conditions: Vec<Meta>,
    pub item: Item,
}

#[derive(Default)]
pub struct Source {
    pub declarations: Vec<Declaration>,
    /// The `extern` block of each macro that has one.
    templates: Vec<(String, String)>,
    invocations: Vec<(String, Vec<Meta>, String, TokenStream)>,
}

impl Source {
    pub fn of_crate() -> Self {
        let mut source = Self::default();
        source.read_file("lib.rs", &[]);
        source.expand_macros()
    }

    pub fn of_text(file: &str, text: &str) -> Self {
        let mut source = Self::default();
        source.scan(file, &[], text.parse().unwrap());
        source.expand_macros()
    }

    fn read_file(&mut self, file: &str, conditions: &[Meta]) {
        let text = fs::read_to_string(in_src(file)).unwrap_or_else(|error| panic!("{file}: {error}"));
        self.scan(file, conditions, text.parse().unwrap());
    }

    fn scan(&mut self, file: &str, conditions: &[Meta], tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let (attributes, body) = split_attributes(rest);
            let is_value = is_word(without_visibility(body).first(), "const")
                && matches!(without_visibility(body).get(2), Some(TokenTree::Punct(_)));
            let ends = |token| is_mark(Some(token), ';') || !is_value && braces(Some(token)).is_some();
            let length = body.iter().position(ends).map_or(body.len(), |last| last + 1);
            self.statement(file, conditions, attributes, &body[..length]);
            rest = &body[length..];
        }
    }

    fn statement(&mut self, file: &str, outer: &[Meta], attributes: Vec<&Group>, tokens: &[TokenTree]) {
        let attribute =
            |name| attributes.iter().filter(move |it| is_word(it.stream().into_iter().next().as_ref(), name));
        let mut conditions = outer.to_vec();
        conditions.extend(attribute("cfg").map(|it| arguments(&syn::parse2(it.stream()).unwrap()).remove(0)));
        if conditions.iter().any(|it| it.path().is_ident("test") || it.path().is_ident("fuzzing")) {
            return;
        }
        let is_c_layout = attribute("repr").any(|it| words(it.stream()).contains(&"C".into()));
        let body = without_visibility(tokens);
        let head: Vec<_> = body.iter().take(3).map(word).collect();
        let head: Vec<_> = head.iter().map(String::as_str).collect();
        let is_declaration = match head[..] {
            ["mod", name, ";"] => {
                let metas: Vec<Meta> = attributes.iter().map(|it| syn::parse2(it.stream()).unwrap()).collect();
                for (path, only_if) in choices(&metas, "path") {
                    self.read_file(&module_file(file, name, path), &[&conditions[..], only_if.as_slice()].concat());
                }
                return;
            }
            ["macro_rules", "!", name] => {
                let blocks = extern_blocks(body.iter().cloned().collect());
                return self.templates.extend(blocks.into_iter().map(|block| (name.to_owned(), block)));
            }
            ["enum", ..] => true,
            // A trait's own constants and types have no value.
            ["const", _, ":"] | ["type", ..] => body.iter().any(|it| is_mark(Some(it), '=')),
            _ => is_c_layout || is_extern_block(body),
        };
        if is_declaration {
            let item = syn::parse2(tokens.iter().cloned().collect()).unwrap_or_else(|error| panic!("{file}: {error}"));
            return self.declarations.push(Declaration { file: file.into(), conditions, item });
        }
        for (index, token) in body.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            if index >= 2 && is_mark(body.get(index - 1), '!') {
                self.invocations.push((file.into(), conditions.clone(), word(&body[index - 2]), group.stream()));
            }
            self.scan(file, &conditions, group.stream());
        }
    }

    fn expand_macros(mut self) -> Self {
        for (name, template) in std::mem::take(&mut self.templates) {
            let (skipped, variables): (_, &[_]) = match name.as_str() {
                "structure" => (true, &["c_type", "free", "decode", "encode"]),
                "roles" => (false, &["register", "unregister", "set_default"]),
                _ => panic!("the macro {name}! declares C functions, and this test cannot expand it"),
            };
            let calls: Vec<_> = self.invocations.iter().filter(|call| call.2 == name).cloned().collect();
            assert!(!calls.is_empty(), "found no use of {name}!");
            for (file, conditions, _, input) in calls {
                let words = words(input);
                let start = if skipped { words.iter().position(|it| it == "struct").unwrap() + 2 } else { 0 };
                for values in words[start..].chunks(variables.len()) {
                    assert_eq!(values.len(), variables.len(), "{file}: cannot expand {name}!");
                    let fill =
                        |text: String, (variable, value)| text.replace(&format!("$ {variable} "), &format!("{value} "));
                    let block = variables.iter().zip(values).fold(template.clone(), fill);
                    self.scan(&file, &conditions, format!("unsafe extern \"C\" {{ {block} }}").parse().unwrap());
                }
            }
        }
        self
    }
}

/// What stands in the brackets of `name(...)`.
pub fn arguments(meta: &Meta) -> Vec<Meta> {
    let tokens = meta.require_list().unwrap().tokens.clone();
    Punctuated::<Meta, Token![,]>::parse_terminated.parse2(tokens).unwrap().into_iter().collect()
}

/// Each text that the attribute `name = "text"` can have, with the `cfg` under which it does.
pub fn choices(attributes: &[Meta], name: &str) -> Vec<(Option<String>, Option<Meta>)> {
    let value = |meta: &Meta| text(meta).filter(|_| meta.path().is_ident(name));
    let conditional = attributes.iter().filter(|it| it.path().is_ident("cfg_attr")).map(arguments);
    let found: Vec<_> =
        conditional.filter_map(|it| Some((Some(it[1..].iter().find_map(value)?), Some(it[0].clone())))).collect();
    if found.is_empty() { vec![(attributes.iter().find_map(value), None)] } else { found }
}

pub fn text(meta: &Meta) -> Option<String> {
    match &meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

fn in_src(file: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file)
}

fn module_file(parent: &str, name: &str, path: Option<String>) -> String {
    let (beside, own_name) = parent.split_at(parent.rfind('/').map_or(0, |slash| slash + 1));
    let folder = match (path, own_name) {
        (Some(path), _) => return format!("{beside}{path}"),
        (None, "lib.rs" | "mod.rs") => beside.to_owned(),
        (None, _) => parent.replace(".rs", "/"),
    };
    let flat = format!("{folder}{name}.rs");
    if in_src(&flat).exists() { flat } else { format!("{folder}{name}/mod.rs") }
}

/// The insides of each `extern` block, without a `$(...)+` around them, and with a space after every token.
fn extern_blocks(tokens: TokenStream) -> Vec<String> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let of_token = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) if is_extern_block(&tokens[..=index]) => {
            match &group.stream().into_iter().collect::<Vec<_>>()[..] {
                [_, TokenTree::Group(repeated), _] => vec![spaced(repeated.stream())],
                _ => vec![spaced(group.stream())],
            }
        }
        TokenTree::Group(group) => extern_blocks(group.stream()),
        _ => Vec::new(),
    };
    tokens.iter().enumerate().flat_map(of_token).collect()
}

fn spaced(tokens: TokenStream) -> String {
    let text = tokens.to_string().replace("$ ", "$").replace('$', "$ ");
    text.replace(')', " )").replace('(', " (").replace(',', " ,").replace(';', " ;")
}

fn is_extern_block(tokens: &[TokenTree]) -> bool {
    braces(tokens.last()).is_some() && tokens.iter().rev().skip(1).take(2).any(|it| is_word(Some(it), "extern"))
}

/// The outer attributes, and what follows them. Inner ones are dropped.
fn split_attributes(mut tokens: &[TokenTree]) -> (Vec<&Group>, &[TokenTree]) {
    let mut attributes = Vec::new();
    while is_mark(tokens.first(), '#') {
        tokens = match &tokens[1..] {
            [TokenTree::Group(attribute), rest @ ..] => {
                attributes.push(attribute);
                rest
            }
            [_, _, rest @ ..] => rest,
            _ => break,
        };
    }
    (attributes, tokens)
}

fn without_visibility(tokens: &[TokenTree]) -> &[TokenTree] {
    match tokens {
        [first, TokenTree::Group(_), rest @ ..] | [first, rest @ ..] if is_word(Some(first), "pub") => rest,
        _ => tokens,
    }
}

fn words(tokens: TokenStream) -> Vec<String> {
    let of_token = |token| match token {
        TokenTree::Ident(word) => vec![word.to_string()],
        TokenTree::Group(group) => words(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of_token).collect()
}

fn word(token: &TokenTree) -> String {
    if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() }
}

fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(it)) if it == word)
}

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(it)) if it.as_char() == mark)
}

fn braces(token: Option<&TokenTree>) -> Option<&Group> {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}
