// Mends what is done with formulas while they are still LaTeX. It runs before MathJax does.

// MathJax breaks no lines. On a phone, formulas that stand side by side get a line each.
function oneToALine(latex) {
  let depth = 0;
  const tokens = /\\(?:begin|left|end|right|qquad)(?![a-zA-Z])|\\.|[{}]/g;
  return latex.replace(tokens, (token) => {
    depth += ["\\begin", "\\left", "{"].includes(token);
    depth -= ["\\end", "\\right", "}"].includes(token);
    return token === "\\qquad" && depth === 0 ? "\\]\\[" : token;
  });
}

if (matchMedia("(max-width: 36em)").matches)
  for (const formula of document.querySelectorAll("div.math"))
    formula.textContent = oneToALine(formula.textContent);

// Sphinx cuts the summary of a search result from the page's source.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const textOf = Search.htmlToText;
  const formulas = /<(span|div) class="[^"]*\bmath\b[^]*?<\/\1>/g;
  Search.htmlToText = (html, anchor) => textOf(html.replace(formulas, "…"), anchor);
});
