//! Parses the options in the derives' attributes.

use std::collections::HashSet;

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprPath, Ident, LitStr, Result};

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
        let (name, span) = match (&item_options.rename, self.rename_all) {
            (Some(name), _) => (name.value(), name.span()),
            (None, Some(case)) => (case.apply(&ident.unraw().to_string()), ident.span()),
            (None, None) => (ident.unraw().to_string(), ident.span()),
        };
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
