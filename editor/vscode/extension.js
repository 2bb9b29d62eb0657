// Starts Ritz's language server, and runs scripts as tasks.
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

function commandLine() {
    const settings = vscode.workspace.getConfiguration("ritz");
    return {
        program: settings.get("program", "ritz"),
        further: settings.get("arguments", /** @type {string[]} */ ([])),
    };
}

async function startServer() {
    const { program, further } = commandLine();
    const server = { command: program, args: ["--lsp", ...further] };
    client = new LanguageClient("ritz", "Ritz", server, {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "freefem" })),
    });
    try {
        await client.start();
    } catch {
        vscode.window.showErrorMessage("Ritz could not be started. Give its path in the setting ritz.program.");
    }
}

async function stopServer() {
    if (client?.isRunning()) await client.stop();
}

async function run() {
    const script = vscode.window.activeTextEditor?.document;
    if (!script) return;
    if (script.isUntitled) {
        vscode.window.showInformationMessage("Save the script before you run it.");
        return;
    }
    // VS Code would replace it, even by the result of a command.
    if (script.fileName.includes("${")) {
        vscode.window.showErrorMessage("A script whose path holds ${ cannot be run from here. Rename it.");
        return;
    }
    // It may include any of the others.
    for (const document of vscode.workspace.textDocuments)
        if (document.languageId === "freefem" && document.isDirty && !document.isUntitled && !(await document.save()))
            return;
    const { program, further } = commandLine();
    // No shell takes part, so a file's name stays a name.
    const execution = new vscode.ProcessExecution(program, [script.fileName, ...further], {
        cwd: path.dirname(script.fileName),
    });
    const name = path.basename(script.fileName);
    const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, name, "Ritz", execution);
    task.presentationOptions = { clear: true, showReuseMessage: false };
    await vscode.tasks.executeTask(task);
}

/** @param {vscode.ExtensionContext} context */
function activate(context) {
    let started = startServer();
    context.subscriptions.push(
        vscode.commands.registerCommand("ritz.run", run),
        vscode.workspace.onDidChangeConfiguration((change) => {
            if (change.affectsConfiguration("ritz")) started = started.then(stopServer).finally(startServer);
        }),
    );
}

module.exports = { activate, deactivate: stopServer };
