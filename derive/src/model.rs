//! The parsed struct that the derives generate code from.

use std::collections::HashSet;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Generics, Ident, Member, Result, Type};

use crate::options::Options;

pub(crate) const NAMED_FIELD_OPTIONS: &[&str] = &["rename", "default", "skip", "partition_key"];

/// A serialization format: its trait, its attribute and the options that it accepts.
pub(crate) struct Format {
    pub(crate) name: &'static str,
    pub(crate) attribute: &'static str,
    pub(crate) struct_options: &'static [&'static str],
    pub(crate) field_options: &'static [&'static str],
    /// Whether fields have names on the wire.
    pub(crate) has_field_names: bool,
}

impl Format {
    fn needs(&self, span: Span, need: &str) -> Error {
        Error::new(span, format!("`{}` needs {need}", self.name))
    }
}

pub(crate) struct Field<'a> {
    pub(crate) member: Member,
    pub(crate) ty: &'a Type,
    pub(crate) name: String,
    pub(crate) options: Options,
}

pub(crate) struct Struct<'a> {
    pub(crate) input: &'a DeriveInput,
    pub(crate) format: &'a Format,
    pub(crate) options: Options,
    pub(crate) all_fields: Vec<Field<'a>>,
}

impl<'a> Struct<'a> {
    pub(crate) fn parse(input: &'a DeriveInput, format: &'a Format) -> Result<Self> {
        let Data::Struct(data) = &input.data else {
            return Err(format.needs(input.ident.span(), "a struct"));
        };
        reject_lifetimes(input, format)?;
        let options = Options::parse(&input.attrs, format.attribute, format.struct_options)?;
        let unnamed = |index: usize| (!format.has_field_names).then(|| index.to_string());
        let all_fields =
            parse_fields(&data.fields, &options, format, format.field_options, unnamed)?;
        if let Some(second) =
            all_fields.iter().filter_map(|field| field.options.partition_key).nth(1)
        {
            return Err(Error::new(second, "only one field can be the partition key"));
        }
        Ok(Self { input, format, options, all_fields })
    }

    /// All fields but those marked `skip`.
    pub(crate) fn written_fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.all_fields.iter().filter(|field| !field.options.skip)
    }

    /// The constants `FACTORY_ID` and `CLASS_ID`.
    pub(crate) fn id_constants(&self) -> Result<TokenStream> {
        let (Some(factory_id), Some(class_id)) = (&self.options.factory_id, &self.options.class_id)
        else {
            let Format { name, attribute, .. } = self.format;
            let message =
                format!("`{name}` needs `#[{attribute}(factory_id = .., class_id = ..)]`");
            return Err(Error::new(self.input.ident.span(), message));
        };
        Ok(quote!(const FACTORY_ID: i32 = #factory_id; const CLASS_ID: i32 = #class_id;))
    }

    /// The body of the method that writes to `writer`.
    pub(crate) fn write_body(
        &self,
        writer: &Ident,
        write: impl Fn(&Field<'_>) -> TokenStream,
    ) -> TokenStream {
        let key = self.all_fields.iter().find(|field| field.options.partition_key.is_some()).map(
            |field| {
                let value = field.value();
                quote_spanned!(field.ty.span()=> #writer.set_partition_key(#value)?;)
            },
        );
        let writes = self.written_fields().map(write);
        quote!(#key #(#writes?;)* ::core::result::Result::Ok(()))
    }

    /// The body of the method that reads. `read` gets each written field and its index.
    pub(crate) fn read_body(&self, read: impl Fn(usize, &Field<'_>) -> TokenStream) -> TokenStream {
        construct(&quote!(Self), &self.all_fields, read)
    }

    /// The type's generics. `bound` gives what the type of a written field must implement.
    pub(crate) fn generics(&self, bound: impl Fn(&Field<'_>) -> TokenStream) -> Generics {
        let ident = &self.input.ident;
        let parameters: Vec<_> =
            self.input.generics.type_params().map(|param| &param.ident).collect();
        let mut generics = self.input.generics.clone();
        let predicates = &mut generics.make_where_clause().predicates;
        predicates.extend(
            parameters
                .iter()
                .map(|parameter| -> syn::WherePredicate { syn::parse_quote!(#parameter: 'static) }),
        );
        for field in &self.all_fields {
            // A bound on a field that holds the struct itself would depend on itself.
            let tokens = field.ty.to_token_stream();
            let is_recursive = mentions(tokens.clone(), &|name| name == ident || name == "Self");
            if is_recursive || !mentions(tokens, &|name| parameters.contains(&name)) {
                continue;
            }
            let ty = field.ty;
            predicates.extend(
                field
                    .bounds(&bound)
                    .map(|bound| -> syn::WherePredicate { syn::parse_quote!(#ty: #bound) }),
            );
        }
        generics
    }

    /// Implements the format's trait with `items`, and `ToData` and `FromData` through it. `bound`
    /// gives what the type of a written field must implement.
    pub(crate) fn implement(
        &self,
        items: &TokenStream,
        bound: impl Fn(&Field<'_>) -> TokenStream,
    ) -> TokenStream {
        let (ident, generics) = (&self.input.ident, self.generics(bound));
        let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
        let name = Ident::new(self.format.name, Span::call_site());
        let payload = quote::format_ident!("{}_payload", self.format.attribute);
        quote! {
            #[automatically_derived]
            impl #impl_generics ::hazelcast::#name for #ident #type_generics #where_clause {
                #items
            }

            ::hazelcast::serialize_as!(@[#impl_generics] #ident #type_generics, #payload #where_clause);
        }
    }
}

impl Field<'_> {
    /// A reference to the field.
    pub(crate) fn value(&self) -> TokenStream {
        let member = &self.member;
        let this = Ident::new("self", Span::call_site().located_at(self.ty.span()));
        quote_spanned!(self.ty.span()=> &#this.#member)
    }

    /// The function that gives the field's default.
    pub(crate) fn default(&self) -> TokenStream {
        match &self.options.default {
            Some(Some(function)) => function.to_token_stream(),
            _ => quote_spanned!(self.ty.span()=> ::core::default::Default::default),
        }
    }

    fn bounds(
        &self,
        written: impl Fn(&Field<'_>) -> TokenStream,
    ) -> impl Iterator<Item = TokenStream> {
        let Options { skip, default, partition_key, .. } = &self.options;
        let needs_default = default.as_ref().map_or(*skip, Option::is_none);
        let bounds = [
            (!skip).then(|| written(self)),
            needs_default.then(|| quote!(::core::default::Default)),
            partition_key.map(|_| quote!(::hazelcast::ToData)),
        ];
        bounds.into_iter().flatten()
    }
}

pub(crate) fn reject_lifetimes(input: &DeriveInput, format: &Format) -> Result<()> {
    match input.generics.lifetimes().next() {
        Some(borrow) => Err(format.needs(borrow.span(), "a type that owns its fields")),
        None => Ok(()),
    }
}

/// The fields of a struct or a variant that has `options`. `unnamed` names those of a tuple.
pub(crate) fn parse_fields<'a>(
    fields: &'a Fields,
    options: &Options,
    format: &Format,
    allowed: &[&str],
    unnamed: impl Fn(usize) -> Option<String>,
) -> Result<Vec<Field<'a>>> {
    let (mut parsed, mut names) = (Vec::new(), HashSet::new());
    for (field, member) in fields.iter().zip(fields.members()) {
        let own = Options::parse(&field.attrs, format.attribute, allowed)?;
        let name = match &field.ident {
            Some(ident) if own.skip => ident.to_string(),
            Some(ident) => options.wire_name(ident, &own, &mut names)?,
            None => {
                let need = || format.needs(field.span(), "fields that have names");
                own.claim_name(unnamed(parsed.len()).ok_or_else(need)?, field.span(), &mut names)?
            }
        };
        parsed.push(Field { member, ty: &field.ty, name, options: own });
    }
    Ok(parsed)
}

/// Builds a struct or a variant. `read` gets each written field and its index.
pub(crate) fn construct(
    path: &TokenStream,
    fields: &[Field<'_>],
    read: impl Fn(usize, &Field<'_>) -> TokenStream,
) -> TokenStream {
    let reads =
        fields.iter().filter(|field| !field.options.skip).enumerate().map(|(index, field)| {
            let (member, read) = (&field.member, read(index, field));
            quote!(#member: #read?)
        });
    let skipped = fields.iter().filter(|field| field.options.skip).map(|field| {
        let (member, default) = (&field.member, field.default());
        quote_spanned!(field.ty.span()=> #member: #default())
    });
    quote!(::core::result::Result::Ok(#path { #(#reads,)* #(#skipped,)* }))
}

fn mentions(tokens: TokenStream, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => is_wanted(&name),
        TokenTree::Group(group) => mentions(group.stream(), is_wanted),
        _ => false,
    })
}

/// The name of a parameter of generated code, which none of the user's names can clash with.
pub(crate) fn hygienic_ident(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}
