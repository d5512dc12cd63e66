//! `#[twin]`: the blocking API of an `impl` block, for the `hazelcast` crate's own use.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{
    Attribute, Error, Expr, FnArg, GenericArgument, Ident, ImplItem, ImplItemFn, ItemImpl, Lit,
    Meta, PathArguments, Result, ReturnType, Type, Visibility, parse_quote,
};

/// The options in `#[twin(...)]` on a method.
#[derive(Default)]
struct MethodOptions {
    skip: bool,
    wrap: bool,
    /// Whether a plain call waits without a limit, so that it needs a form that can set one.
    waits: bool,
    output: Option<Type>,
}

pub(crate) fn expand(mut block: ItemImpl) -> Result<TokenStream> {
    let handle = (*block.self_ty).clone();
    let mut blocking_methods = Vec::new();
    for item in &mut block.items {
        if let ImplItem::Fn(method) = item {
            let options = take_options(&mut method.attrs)?;
            if matches!(method.vis, Visibility::Public(_)) && !options.skip {
                blocking_methods.push(blocking_method(&handle, method, options)?);
            }
            // So that a program compiles only the methods that it calls.
            method.attrs.push(parse_quote!(#[inline]));
        }
    }
    let (generics, _, bounds) = block.generics.split_for_impl();
    Ok(quote! {
        #block
        impl #generics crate::blocking::#handle #bounds { #(#blocking_methods)* }
    })
}

fn take_options(attributes: &mut Vec<Attribute>) -> Result<MethodOptions> {
    let mut options = MethodOptions::default();
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("twin")) {
        attribute.parse_nested_meta(|meta| {
            match meta.path.require_ident()?.to_string().as_str() {
                "skip" => options.skip = true,
                "wrap" => options.wrap = true,
                "waits" => options.waits = true,
                "output" => options.output = Some(meta.value()?.parse()?),
                _ => return Err(meta.error("expected skip, wrap, waits or output")),
            }
            Ok(())
        })?;
    }
    Ok(options)
}

fn blocking_method(
    handle: &Type,
    method: &ImplItemFn,
    options: MethodOptions,
) -> Result<TokenStream> {
    let name = &method.sig.ident;
    let mut signature = method.sig.clone();
    signature.asyncness = None;
    let (arguments, runtime) = forward_inputs(&mut signature);
    let call = quote!(<#handle>::#name(#(#arguments),*));
    let docs = summary(&method.attrs);
    let link = format!("The blocking form of [`{}::{name}`].", last_segment(handle)?.0);
    let header = quote! { #(#docs)* #[doc = ""] #[doc = #link] #[inline] };

    let ReturnType::Type(_, returned) = &method.sig.output else {
        let body =
            if method.sig.asyncness.is_some() { quote!(#runtime.block_on(#call)) } else { call };
        return Ok(quote!(#header pub #signature { #body }));
    };
    let (outer, inner) = last_segment(returned)
        .map_or((String::new(), None), |(name, inner)| (name.to_string(), inner));
    if !outer.ends_with("Call") {
        let (output, value) = to_blocking(returned, quote!(value), options.wrap);
        signature.output = parse_quote!(-> #output);
        let must_use =
            method.attrs.iter().filter(|attribute| attribute.path().is_ident("must_use"));
        let body = if value.to_string() == "value" {
            call
        } else {
            quote!(let runtime = #runtime; let value = #call; #value)
        };
        return Ok(quote!(#header #(#must_use)* pub #signature { #body }));
    }

    let missing = || Error::new_spanned(returned, "name the result with #[twin(output = ...)]");
    let result = options.output.as_ref().or(inner).ok_or_else(missing)?;
    let (output, value) = to_blocking(result, quote!(value), options.wrap);
    signature.output = parse_quote!(-> crate::Result<#output>);
    let wait =
        |call| quote! { let runtime = #runtime; let value = runtime.wait(#call)?; Ok(#value) };
    let body = wait(call.clone());
    let plain = quote!(#header pub #signature { #body });
    if outer == "Call" && !options.waits {
        return Ok(plain);
    }
    signature.ident = format_ident!("{name}_with");
    signature.inputs.push(parse_quote!(options: impl FnOnce(#returned) -> #returned));
    let (doc, body) = (
        format!("As [`Self::{name}`], once `options` has set those of the call."),
        wait(quote!(options(#call))),
    );
    Ok(quote!(#plain #[doc = #doc] #[inline] pub #signature { #body }))
}

/// The arguments for the async method, and the expression for the runtime.
fn forward_inputs(signature: &mut syn::Signature) -> (Vec<TokenStream>, TokenStream) {
    let mut runtime = quote!(crate::blocking::Runtime::default());
    let mut forward = |input: &mut FnArg| match input {
        FnArg::Receiver(receiver) => {
            runtime = quote!(self.runtime.clone());
            let written = quote!(#receiver).to_string();
            match (written.starts_with('&'), written.contains("mut")) {
                (true, true) => quote!(&mut self.inner),
                (true, false) => quote!(&self.inner),
                (false, _) => {
                    *input = parse_quote!(self);
                    quote!(self.inner)
                }
            }
        }
        FnArg::Typed(argument) => {
            if let syn::Pat::Ident(pattern) = &mut *argument.pat {
                pattern.mutability = None;
            }
            let pattern = &argument.pat;
            quote!(#pattern)
        }
    };
    let arguments = signature.inputs.iter_mut().map(&mut forward).collect();
    (arguments, runtime)
}

/// The blocking type for `ty`, and how to make one from `value`. `Self` is always converted.
fn to_blocking(ty: &Type, value: TokenStream, wrap: bool) -> (Type, TokenStream) {
    match last_segment(ty) {
        Ok((outer, Some(inner))) if outer == "Option" || outer == "Result" => {
            let (blocking, converted) = to_blocking(inner, quote!(value), wrap);
            if converted.to_string() == "value" {
                return (ty.clone(), value);
            }
            (parse_quote!(#outer<#blocking>), quote!(#value.map(|value| #converted)))
        }
        Ok((name, _)) if name == "Self" => (ty.clone(), quote!(Self { inner: #value, runtime })),
        Ok((name, _)) if wrap => (
            parse_quote!(crate::blocking::#ty),
            quote!(crate::blocking::#name { inner: #value, runtime }),
        ),
        _ => (ty.clone(), value),
    }
}

/// A type's name, and its argument if it has just one.
fn last_segment(ty: &Type) -> Result<(&Ident, Option<&Type>)> {
    let segment = match ty {
        Type::Group(group) => return last_segment(&group.elem),
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    };
    let segment = segment.ok_or_else(|| Error::new_spanned(ty, "expected a named type"))?;
    let only = match &segment.arguments {
        PathArguments::AngleBracketed(list) if list.args.len() == 1 => match list.args.first() {
            Some(GenericArgument::Type(only)) => Some(only),
            _ => None,
        },
        _ => None,
    };
    Ok((&segment.ident, only))
}

/// The first paragraph of the docs. The rest is about futures, and may hold async examples.
fn summary(attributes: &[Attribute]) -> Vec<&Attribute> {
    let has_text = |attribute: &&Attribute| match &attribute.meta {
        Meta::NameValue(doc) => {
            !matches!(&doc.value, Expr::Lit(text) if matches!(&text.lit, Lit::Str(text) if text.value().trim().is_empty()))
        }
        _ => false,
    };
    attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"))
        .take_while(has_text)
        .collect()
}
