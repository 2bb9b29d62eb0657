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
async function activate(context) {
    context.subscriptions.push(
        vscode.commands.registerCommand("ritz.run", run),
        vscode.workspace.onDidChangeConfiguration(async (change) => {
            if (!change.affectsConfiguration("ritz")) return;
            await stopServer();
            await startServer();
        }),
    );
    await startServer();
}

module.exports = { activate, deactivate: stopServer };
