// Colours scripts with the engine that VS Code uses.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const engine = oniguruma
    .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma);
const registry = new textmate.Registry({
    onigLib: engine,
    loadGrammar: async () => require("./freefem.tmLanguage.json"),
});

/** Each coloured piece, as "text: first word of its scope". */
async function colours(script) {
    const grammar = await registry.loadGrammar("source.freefem");
    const pieces = [];
    let state = textmate.INITIAL;
    for (const line of script.split("\n")) {
        const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
        state = ruleStack;
        for (const { startIndex, endIndex, scopes } of tokens)
            if (scopes.length > 1) pieces.push(`${line.slice(startIndex, endIndex)}: ${scopes.at(-1).split(".")[0]}`);
    }
    return pieces;
}

test("a declaration", async () => {
    assert.deepEqual(await colours("real a1 = 1.e-3*sin(2i) + Th.mesh; // if"), [
        "real: storage",
        "=: keyword",
        "1.e-3: constant",
        "*: keyword",
        "sin: entity",
        "2i: constant",
        "+: keyword",
        "mesh: variable",
        "// if: comment",
    ]);
});

test("a transpose opens no string, and a string ends with its line", async () => {
    assert.deepEqual(await colours("a' \"b // c\nint"), ["': keyword", '": string', "b // c: string", "int: storage"]);
});

test("a comment goes on over lines", async () => {
    assert.deepEqual(await colours("/*\nreal\n*/ int"), [
        "/*: comment",
        "real: comment",
        "*/: comment",
        "int: storage",
    ]);
});

test("every reserved word of the lexer has a colour", async () => {
    const words = fs.readFileSync(`${__dirname}/../../src/syntax/words.hpp`, "utf8").match(/(?<=")\w+(?=")/g);
    assert.ok(words.length > 20);
    assert.equal((await colours(words.join(" "))).length, words.length);
});
