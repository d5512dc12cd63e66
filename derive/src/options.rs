//! Parses the options in the derives' attributes.

use std::collections::HashSet;

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprPath, Ident, LitStr, Path, Result};

use crate::case::Case;

/// The options of a type, a field or a variant.
#[derive(Default)]
pub(crate) struct Options {
    pub(crate) type_name: Option<LitStr>,
    pub(crate) version: Option<Expr>,
    pub(crate) object: bool,
    pub(crate) skip: bool,
    /// `Some(None)` stands for `Default::default`.
    pub(crate) default: Option<Option<ExprPath>>,
    pub(crate) factory_id: Option<Expr>,
    pub(crate) class_id: Option<Expr>,
    rename_all: Option<Case>,
    rename: Option<LitStr>,
    pub(crate) partition_key: Option<Span>,
    pub(crate) transparent: bool,
    pub(crate) sql_layout: bool,
    pub(crate) tag: Option<LitStr>,
    pub(crate) fallback: bool,
    pub(crate) field_only: bool,
    pub(crate) with: Option<Path>,
    pub(crate) json: bool,
}

impl Options {
    pub(crate) fn parse(attributes: &[Attribute], name: &str, allowed: &[&str]) -> Result<Self> {
        let (mut options, mut seen) = (Self::default(), HashSet::new());
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(name)) {
            attribute.parse_nested_meta(|meta| {
                let Some(&key) = allowed.iter().find(|key| meta.path.is_ident(key)) else {
                    let known = allowed.join("`, `");
                    return Err(
                        meta.error(format!("unknown option here; expected one of `{known}`"))
                    );
                };
                if !seen.insert(key) {
                    return Err(meta.error(format!("`{key}` is given twice")));
                }
                options.set(key, &meta)
            })?;
        }
        Ok(options)
    }

    fn set(&mut self, key: &str, meta: &ParseNestedMeta<'_>) -> Result<()> {
        match key {
            "type_name" => self.type_name = Some(non_empty_name(meta)?),
            "rename" => self.rename = Some(non_empty_name(meta)?),
            "rename_all" => self.rename_all = Some(Case::parse(&meta.value()?.parse()?)?),
            "factory_id" => self.factory_id = Some(meta.value()?.parse()?),
            "class_id" => self.class_id = Some(meta.value()?.parse()?),
            "version" => self.version = Some(meta.value()?.parse()?),
            "object" => self.object = true,
            "transparent" => self.transparent = true,
            "sql_layout" => self.sql_layout = true,
            "tag" => self.tag = Some(non_empty_name(meta)?),
            "fallback" => self.fallback = true,
            "field_only" => self.field_only = true,
            "with" | "json" if self.json || self.with.is_some() => {
                return Err(meta.error("a field takes `with` or `json`, not both"));
            }
            "with" => self.with = Some(meta.value()?.parse::<LitStr>()?.parse()?),
            "json" => self.json = true,
            "skip" => self.skip = true,
            "partition_key" => self.partition_key = Some(meta.path.span()),
            _ if meta.input.peek(syn::Token![=]) => {
                self.default = Some(Some(meta.value()?.parse::<LitStr>()?.parse()?));
            }
            _ => self.default = Some(None),
        }
        Ok(())
    }

    /// The wire name of a field or a variant of this type, which must not be one of `taken`.
    pub(crate) fn wire_name(
        &self,
        ident: &Ident,
        item_options: &Self,
        taken: &mut HashSet<String>,
    ) -> Result<String> {
        let name = ident.unraw().to_string();
        let name = self.rename_all.map_or_else(|| name.clone(), |case| case.apply(&name));
        item_options.claim_name(name, ident.span(), taken)
    }

    /// The name that `rename` gives, or else `name`. It must not be one of `taken`.
    pub(crate) fn claim_name(
        &self,
        name: String,
        span: Span,
        taken: &mut HashSet<String>,
    ) -> Result<String> {
        let (name, span) =
            self.rename.as_ref().map_or((name, span), |name| (name.value(), name.span()));
        if !taken.insert(name.clone()) {
            return Err(Error::new(span, format!("the name `{name}` is already in use")));
        }
        Ok(name)
    }
}

fn non_empty_name(meta: &ParseNestedMeta<'_>) -> Result<LitStr> {
    let name: LitStr = meta.value()?.parse()?;
    if name.value().is_empty() {
        return Err(Error::new(name.span(), "a name cannot be empty"));
    }
    Ok(name)
}
