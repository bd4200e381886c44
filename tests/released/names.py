"""Writes a Rust file that uses every public name of a crate, from rustdoc's JSON.

Each function is called from one of the same signature, each field is read as its type, each trait
that a type has is asked for, and whatever is exhaustive is built or matched in full.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

# Traits that stable Rust cannot name.
UNSTABLE = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "TrivialClone"}
# rustdoc names a foreign item by the private module that defines it.
FOREIGN = {
    "core::ops::": "std::ops", "core::iter::": "std::iter", "core::panic::": "std::panic", "std::io::": "std::io",
    "core::cmp::": "std::cmp", "core::str::": "std::str", "glam::": "skelbook", "geo_types::": "skelbook::geo_types",
}  # fmt: skip


class Api:
    def __init__(self, files: list[Path]) -> None:
        """The first file is that of `skelbook`, and the others those of packages that it re-exports."""
        docs = [json.loads(file.read_text()) for file in files]
        self.defined = {
            tuple(place["path"]): (doc, doc["index"][number])
            for doc in docs
            for number, place in doc["paths"].items()
            if number in doc["index"]
        }
        self.doc, self.own_type = docs[0], "Self"
        self.items = list(self.walk(docs[0], docs[0]["index"][str(docs[0]["root"])], "skelbook"))
        longest_first = sorted(self.items, key=lambda entry: -entry[2].count("::"))
        self.public = {self.home(doc, item["id"]): path for doc, item, path in longest_first if item}

    @staticmethod
    def home(doc: Json, number: int) -> tuple[str, ...]:
        return tuple(doc["paths"].get(str(number), {"path": []})["path"])

    def walk(self, doc: Json, module: Json, path: str) -> Iterator[tuple[Json, Json, str]]:
        for number in module["inner"]["module"]["items"]:
            owner, item = doc, doc["index"][str(number)]
            name = item["name"]
            if use := item["inner"].get("use"):
                name = use["name"]
                own = doc["index"].get(str(use["id"]))
                owner, item = (doc, own) if own else self.defined.get(self.home(doc, use["id"]), (doc, None))
                if use["is_glob"]:
                    yield from self.walk(owner, item, path)
                    continue
            yield owner, item, f"{path}::{name}"
            if item and "module" in item["inner"]:
                yield from self.walk(owner, item, f"{path}::{name}")

    def path(self, path: Json) -> str:
        home = self.home(self.doc, path["id"])
        full = "::".join(home)
        moved = [f"{module}::{home[-1]}" for start, module in FOREIGN.items() if full.startswith(start)]
        name = self.public.get(home) or (moved + ["::".join(("std", *home[1:]))])[0]
        return name + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        if not arguments:
            return ""
        if call := arguments.get("parenthesized"):
            return f"({', '.join(map(self.type, call['inputs']))}) -> {self.type(call['output'])}"
        angled = arguments["angle_bracketed"]
        parts = [a.get("lifetime") or (self.type(a["type"]) if "type" in a else a["const"]["expr"]) for a in angled["args"]]
        for rule in angled["constraints"]:
            equal, bounds = rule["binding"].get("equality"), rule["binding"].get("constraint")
            parts.append(rule["name"] + (f" = {self.type(equal['type'])}" if equal else f": {self.bounds(bounds)}"))
        return f"<{', '.join(parts)}>" if parts else ""

    def bounds(self, bounds: Json) -> str:
        def bound(one: Json) -> str:
            if "use" in one:
                return f"use<{', '.join(name for part in one['use'] for name in part.values())}>"
            trait = one.get("trait_bound")
            return "?" * (trait["modifier"] == "maybe") + self.path(trait["trait"]) if trait else str(one["outlives"])

        return " + ".join(map(bound, bounds))

    def type(self, described: Json) -> str:
        ((kind, of),) = (described or {"tuple": []}).items()
        match kind:
            case "resolved_path":
                return self.path(of)
            case "primitive" | "generic":
                return self.own_type if of == "Self" else str(of)
            case "tuple":
                return "(" + "".join(f"{self.type(part)}, " for part in of) + ")"
            case "slice":
                return f"[{self.type(of)}]"
            case "array":
                return f"[{self.type(of['type'])}; {of['len']}]"
            case "borrowed_ref":
                return f"&{of['lifetime'] or ''} {'mut ' * of['is_mutable']}({self.type(of['type'])})"
            case "impl_trait":
                return f"impl {self.bounds(of)}"
            case "dyn_trait":
                return "dyn " + " + ".join(self.path(part["trait"]) for part in of["traits"])
            case "function_pointer":
                inputs = ", ".join(self.type(part) for _, part in of["sig"]["inputs"])
                return f"fn({inputs}) -> {self.type(of['sig']['output'])}"
        raise ValueError(f"no way to write a {kind}")

    def generics(self, *lists: Json) -> tuple[str, str]:
        """The parameters, and the `where` clause."""
        lifetimes, others, clauses = [], [], []
        for generics in lists:
            for parameter in generics["params"]:
                ((kind, of),) = parameter["kind"].items()
                if kind == "lifetime":
                    lifetimes.append(parameter["name"])
                elif kind == "const":
                    others.append(f"const {parameter['name']}: {self.type(of['type'])}")
                elif not of["is_synthetic"]:
                    others.append(f"{parameter['name']}: {self.bounds(of['bounds'])}")
            rules = (rule["bound_predicate"] for rule in generics["where_predicates"])
            clauses += [f"{self.type(rule['type'])}: {self.bounds(rule['bounds'])}" for rule in rules]
        return f"<{', '.join(lifetimes + others)}>", f"where {', '.join(clauses)}" * bool(clauses)

    def signature(self, name: str, function: Json, *outer: Json) -> str:
        parameters, clause = self.generics(*outer, function["generics"])
        inputs = enumerate(function["sig"]["inputs"])
        receiver = lambda index, given: "self" if given == "self" and self.own_type == "Self" else f"a{index}"
        listed = ", ".join(f"{receiver(index, given)}: {self.type(part)}" for index, (given, part) in inputs)
        head = "const " * function["header"]["is_const"]
        return f"{head}fn {name}{parameters}({listed}) -> {self.type(function['sig']['output'])} {clause}"

    def call(self, path: str, function: Json, *outer: Json) -> str:
        passed = ", ".join(f"a{index}" for index in range(len(function["sig"]["inputs"])))
        # Like a method, the caller lends its result from the first argument.
        first = [part.get("borrowed_ref") for name, part in function["sig"]["inputs"] if name == "self"]
        if first and first[0] and not first[0]["lifetime"]:
            text = json.dumps(function["sig"]["output"]).replace('"lifetime": null', '"lifetime": "\'own"')
            function["sig"]["output"] = json.loads(text.replace("'_", "'own"))
            first[0]["lifetime"] = "'own"
            function["generics"]["params"].append({"name": "'own", "kind": {"lifetime": {}}})
        return f"{self.signature('call', function, *outer)} {{ {path}({passed}) }}"

    def members(self, numbers: list[int]) -> list[Json]:
        return [self.doc["index"][str(number)] for number in numbers if number is not None]

    def fields(self, item: Json, kind: Json, path: str) -> tuple[str, str]:
        """A pattern that binds the public fields, and statements that hold them to their types."""
        listed = {} if isinstance(kind, str) else kind.get("plain") or kind.get("struct") or {"fields": kind["tuple"]}
        fields = self.members(listed.get("fields", []))
        is_open = "non_exhaustive" in item["attrs"] or listed.get("has_stripped_fields") or None in listed.get("fields", [])
        bound = "".join(f"{field['name']}: f_{field['name']}, " for field in fields) + ".." * bool(is_open)
        typed = "".join(f"let _: &({self.type(field['inner']['struct_field'])}) = f_{field['name']}; " for field in fields)
        return f"{path} {{ {bound} }}", typed

    def data(self, item: Json, of: Json, path: str) -> Iterator[str]:
        parameters, clause = self.generics(of["generics"])
        self.own_type = f"{path}<{', '.join(parameter['name'] for parameter in of['generics']['params'])}>"
        if "variants" in of:
            variants = self.members(of["variants"])
            arms = [self.fields(one, one["inner"]["variant"]["kind"], f"{path}::{one['name']}") for one in variants]
            arms += [("_", "")] * ("non_exhaustive" in item["attrs"])
        else:
            arms = [self.fields(item, of["kind"], path)]
        body = " ".join(f"{pattern} => {{ {typed}}}" for pattern, typed in arms)
        yield f"fn parts{parameters}(it: &{self.own_type}) {clause} {{ match it {{ {body} }} }}"
        for block in (member["inner"]["impl"] for member in self.members(of["impls"])):
            if not (block["blanket_impl"] or block["is_negative"]):
                yield from self.implementation(block)

    def implementation(self, block: Json) -> Iterator[str]:
        self.own_type = self.type(block["for"])
        if trait := block["trait"]:
            # A type of the core that `skelbook` does not offer has no path that a user could write.
            is_hidden = self.own_type.startswith("std::geometry")
            if self.home(self.doc, trait["id"])[-1] not in UNSTABLE and not is_hidden:
                parameters, clause = self.generics(block["generics"])
                wanted = f"impl Sized + {self.path(trait)}".replace("& ", "&'static ")
                yield f"fn has{parameters}(it: {self.own_type}) -> {wanted} {clause} {{ it }}"
            return
        for member in self.members(block["items"]):
            path = f"<{self.own_type}>::{member['name']}"
            if function := member["inner"].get("function"):
                yield self.call(path, function, block["generics"])
            else:
                yield f"const _: {self.type(member['inner']['assoc_const']['type'])} = {path};"

    def trait(self, of: Json, path: str) -> Iterator[str]:
        for block in self.members(of["implementations"]):
            yield from self.implementation(block["inner"]["impl"])
        self.own_type = "Self"
        members = [(member["name"], *next(iter(member["inner"].items()))) for member in self.members(of["items"])]
        methods = [(name, inner) for name, kind, inner in members if kind == "function"]
        constants = [f"const {name}: {self.type(inner['type'])} = panic!();" for name, kind, inner in members if kind == "assoc_const"]
        required = [method for method in methods if not method[1]["has_body"]]
        # A trait with no members is sealed.
        for chosen in [required, methods] if members else []:
            body = " ".join(constants + [f"{self.signature(*method)} {{ loop {{}} }}" for method in chosen])
            yield f"#[derive(Clone, Copy)] struct Own; impl {path} for Own {{ {body} }}"

    def uses(self) -> Iterator[str]:
        for self.doc, item, path in self.items:
            yield f"use {path};"
            if not item or self.public[self.home(self.doc, item["id"])] != path:
                continue
            ((kind, of),) = item["inner"].items()
            match kind:
                case "function":
                    yield self.call(path, of)
                case "constant":
                    yield f"const _: {self.type(of['type'])} = {path};"
                case "struct" | "enum":
                    yield from self.data(item, of, path)
                case "trait":
                    yield from self.trait(of, path)
                case "type_alias":
                    names = f"<{', '.join(parameter['name'] for parameter in of['generics']['params'])}>"
                    yield f"fn same{names}(it: {path}{names}) -> {self.type(of['type'])} {{ it }}"


def rust_source(files: list[Path]) -> str:
    lines = (f"const _: () = {{ {use} }};\n".replace("<>", "") for use in Api(files).uses())
    return "// Written by names.py.\n#![allow(warnings)]\n" + "".join(dict.fromkeys(lines))
