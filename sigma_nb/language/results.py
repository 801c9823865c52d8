"""What a statement gives back, and how it is shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, TypeAlias

from sigma_nb.algebra.listing import Listing, TermListing, compact, listing
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import add, scale
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Value
from sigma_nb.algebra.wick import Wick
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.render import bulk, inputform, latex, mathml, unicode

if TYPE_CHECKING:
    from sigma_nb.language.context import Context

SHOWN_IN_FULL = 60  # terms; a longer result is shown in compact brackets or cut short
SHOWN_OF_MANY = 30
_PLAIN_IN_FULL = 2000  # terms in a notebook's text/plain


class Result:
    """The outcome of a statement. `str` gives InputForm, and `notes` are remarks to show beside it."""

    notes: tuple[str, ...] = ()
    pictures: tuple[str, ...] = ()  # SVG, to show under it
    kind = "this"  # what error messages call it
    is_live = False  # whether it changes after it is made, so that it must not be copied
    holds_values = True  # whether `mapped` can reach them

    def latex(self) -> str:
        """LaTeX without delimiters, for amsmath."""
        raise SigmaError(f"{self.kind} has no LaTeX form")

    def unicode(self) -> str:
        """Readable text for a terminal."""
        return str(self)

    def html(self) -> str:
        """Markup that a browser shows with no typesetter."""
        return f"<code>{escape(str(self))}</code>"

    def as_value(self) -> Value | None:
        """What it stands for in a calculation, if anything."""
        return None

    def refreshed(self, context: Context) -> Result:
        """An earlier result, as it is with the present names and Ten."""
        return self

    def mapped(self, function: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Thing:
        """The result of passing what it holds through `function`. See `Context.each`."""
        value = self.as_value()
        if value is None:
            raise SigmaError(f"a sum of terms is needed here, not {self.kind}")
        return function(context.recalled(value, any_dimension))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return {"text/plain": str(self), "text/latex": displayed([self.latex()])}

    def __repr__(self) -> str:
        return str(self)


# While a statement runs, sums of terms travel as bare values.
Thing: TypeAlias = Value | Result


def displayed(formulas: Sequence[str]) -> str:
    """A notebook's text/latex. JupyterLab would set inline formulas side by side, and it centres displays."""
    formula = latex.stacked(formulas)
    return f"$\\displaystyle {formula}$" if formula is not None else "\n".join(f"$${part}$$" for part in formulas)


def abridged(shown: Sequence[Term], more: int) -> str:
    """InputForm of the first terms, with the number of the others."""
    return inputform.terms(shown) + (f" + <<{more} more terms>>" if more else "")


class Expression(Result):
    """A sum of terms. `len` counts them, and iterating gives each as an expression."""

    kind = "a sum of terms"

    def __init__(self, value: Value, space: Space, is_compact: bool = False) -> None:
        self.value, self.is_compact = value, is_compact
        self.space = space.of(value)

    @cached_property
    def terms(self) -> Listing:
        return listing(self.value, self.space)

    def as_value(self) -> Value:
        return self.value

    def refreshed(self, context: Context) -> Expression:
        value = context.recalled(self.value._replace(origin=None))
        return (
            self if value.parts is self.value.parts else Expression(context.tidy(value), context.space, self.is_compact)
        )

    def __len__(self) -> int:
        return self.terms.count

    def __bool__(self) -> bool:
        return bool(self.value.parts)

    def __iter__(self) -> Iterator[Expression]:
        return (Expression(self.terms.select([position]), self.space) for position in range(len(self)))

    def __eq__(self, other: object) -> bool:
        """Mathematical equality, as `==` in the notation decides it."""
        from sigma_nb.components.zero import decide
        from sigma_nb.language.exchange import from_python

        if not isinstance(other, Expression | int | Fraction) and not hasattr(other, "free_symbols"):
            return NotImplemented
        value = other.value if isinstance(other, Expression) else from_python(other)
        if not isinstance(value, Value) or len({value.traits.dimension, self.value.traits.dimension} - {None}) > 1:
            return False
        space = self.space.of(value)
        try:
            difference = add([self.value, scale(value, -1)], space)
        except LimitError:
            raise
        except SigmaError:
            return False
        return decide(difference, space).is_zero

    def __str__(self) -> str:
        return inputform.terms(compact(self.value, self.space)) if self.is_compact else bulk.all_terms(self.terms)

    def latex(self, width: float = latex.PAGE_WIDTH) -> str:
        """Every term, in lines of at most `width` em."""
        return latex.terms(compact(self.value, self.space) if self.is_compact else self.terms, width=width)

    def to_sympy(self) -> Any:
        """A `sympy.tensor` expression, or a plain SymPy one for a scalar."""
        from sigma_nb.render.sympy_export import to_sympy

        return to_sympy(self.terms, self.space.dimension)

    @cached_property
    def preview(self) -> tuple[list[Term], int, str]:
        """What fits on a page: some terms, how many more there are, and a caption."""
        parts, terms = self.value.parts.values(), self.terms
        patterns = None if any(isinstance(part, Wick) for part in parts) else sum(map(len, parts))
        huge = isinstance(terms, TermListing) and terms.most > 20 * _PLAIN_IN_FULL
        if not (huge or self.is_compact) and terms.count <= SHOWN_IN_FULL:
            return list(terms), 0, ""
        # The first terms of a very long value cost too much to find, so it is shown in brackets in any case.
        forced = huge or self.is_compact or terms.count > 100 * _PLAIN_IN_FULL
        if patterns is None or not (forced or patterns <= SHOWN_IN_FULL):
            first = min(terms.count, SHOWN_OF_MANY)
            return [terms[position] for position in range(first)], terms.count - first, ""
        shown = compact(self.value, self.space)[: patterns if patterns <= SHOWN_IN_FULL else SHOWN_OF_MANY]
        size = "many" if huge else f"{terms.count:,}"
        return shown, patterns - len(shown), "" if self.is_compact else f"{size} terms, in brackets that carry no 1/n!"

    def unicode(self) -> str:
        shown, more, caption = self.preview
        return unicode.terms(shown, more, inner_limit=SHOWN_OF_MANY) + (f"\n({caption})" if caption else "")

    def html(self) -> str:
        shown, more, caption = self.preview
        return mathml.terms(shown, more, inner_limit=SHOWN_OF_MANY) + (
            f" <small>({caption})</small>" if caption else ""
        )

    def __repr__(self) -> str:
        """InputForm, cut short where it would flood a notebook."""
        shown, more, caption = self.preview
        terms = self.terms
        size = terms.most if isinstance(terms, TermListing) else terms.count
        if size <= _PLAIN_IN_FULL or not (more or caption):
            return str(self)
        return abridged(shown, more)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        shown, more, caption = self.preview
        formulas = latex.blocks(shown, more, inner_limit=SHOWN_OF_MANY)
        if caption:
            formulas.append(rf"\text{{({caption})}}")
        return {"text/plain": repr(self), "text/latex": displayed(formulas)}


class Items(Result):
    """A list, such as `{x, y}`."""

    kind = "a list"

    def __init__(self, items: Sequence[Result]) -> None:
        self.items = tuple(items)

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, place: int) -> Result:
        return self.items[place]

    def refreshed(self, context: Context) -> Items:
        items = list(self.items)
        for place, item in enumerate(items):
            try:
                items[place] = item.refreshed(context)
            except SigmaError as error:  # the other items can still be taken from the list
                context.note_stale(error)
        return Items(items)

    def mapped(self, function: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Items:
        return Items([context.result(function(item)) for item in self.items])

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self.items)) + "}"

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, self.items)) + "}"

    def unicode(self) -> str:
        return "{" + ", ".join(item.unicode() for item in self.items) + "}"

    def html(self) -> str:
        return "{" + ", ".join(item.html() for item in self.items) + "}"

    def latex(self) -> str:
        return _braced([item.latex() for item in self.items])

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        try:
            formula = _brief_latex(self)
        except SigmaError:
            formula = ""
        return {"text/plain": repr(self)} | ({"text/latex": displayed([formula])} if 0 < len(formula) < 4000 else {})


def _brief_latex(result: Result) -> str:
    if isinstance(result, Items):
        return _braced([_brief_latex(item) for item in result.items])
    if isinstance(result, Expression):
        return latex.terms(*result.preview[:2], inner_limit=SHOWN_OF_MANY)
    return result.latex()


def _braced(items: list[str]) -> str:
    if sum(map(len, items)) > 160 and len(items) > 1:
        return "\\left\\{\\begin{aligned}\n&" + ", \\\\\n&".join(items) + "\n\\end{aligned}\\right\\}"
    return r"\left\{" + r",\ ".join(items) + r"\right\}"


class Text(Result):
    """Text that is shown as it is. That of `TeXForm` and `InputForm` still stands for its value."""

    kind = "text"

    def __init__(self, text: str, source: Result | None = None) -> None:
        self.text, self.source = text, source
        self.holds_values = source is not None

    def __str__(self) -> str:
        return self.text

    def latex(self) -> str:
        return self.source.latex() if self.source is not None else super().latex()

    def as_value(self) -> Value | None:
        return self.source.as_value() if self.source is not None else None

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return {"text/plain": self.text}


class Truth(Result):
    """`True` or `False`."""

    kind = "True or False"
    holds_values = False

    def __init__(self, holds: bool) -> None:
        self.holds = holds

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return str(self.holds)

    def latex(self) -> str:
        return rf"\text{{{self.holds}}}"
