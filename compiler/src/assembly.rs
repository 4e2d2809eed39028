//! Assembly as a notation: decoded like every other text, with errors that are shown alike.

use crate::diagnostic::Diagnostic;
use crate::source::{self, Sources, Span};
use crate::{Compilation, Options};
use landin_format::Image;

pub(crate) fn compile(name: &str, bytes: &[u8], options: &Options) -> Compilation<Image> {
    let mut sources = Sources::default();
    let (output, diagnostics) = match assemble(name, bytes, options, &mut sources) {
        Ok(image) => (Some(image), Vec::new()),
        Err(error) => (None, vec![error]),
    };
    Compilation { output, diagnostics, sources }
}

fn assemble(
    name: &str,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
) -> Result<Image, Diagnostic> {
    if options.argument.is_some() {
        return Err(Diagnostic::error(Span::NONE, "only a source can be applied to an argument"));
    }
    let text = source::decode(bytes)
        .map_err(|cause| Diagnostic::error(Span::NONE, format!("{name}: {cause}")))?;
    let source = sources.add(name, text);
    let image =
        landin_assembler::assemble(name, &source.text, options.machine).map_err(|error| {
            let diagnostic = Diagnostic::error(source.span(error.range), error.message);
            error.help.into_iter().fold(diagnostic, Diagnostic::help)
        })?;
    Ok(if options.strip { image.stripped() } else { image })
}
