// The protocol's messages. No other file includes the JSON library, which is slow to compile.
#include "lsp/server.hpp"

#include "analysis/assistant.hpp"
#include "lsp/documents.hpp"
#include "lsp/framing.hpp"
#include "lsp/help_text.hpp"
#include "lsp/positions.hpp"

#include <nlohmann/json.hpp>

namespace ritz::lsp {
namespace {

using Json = nlohmann::json;
using analysis::Assistant;
using analysis::FileSpan;
using analysis::NameKind;

enum class Refusal {
    parse_error = -32700,
    invalid_request = -32600,
    method_not_found = -32601,
    invalid_params = -32602,
    internal_error = -32603,
    not_initialized = -32002,
};

struct RefusedMessage {
    Refusal code;
    std::string cause;
};

/// The protocol's CompletionItemKind and SymbolKind.
struct KindNumbers {
    int completion;
    int symbol;
};

KindNumbers numbers_of(NameKind kind) {
    switch (kind) {
    case NameKind::function:
    case NameKind::form: return {3, 12};
    case NameKind::macro: return {21, 14};
    case NameKind::space:
    case NameKind::type: return {7, 5};
    case NameKind::border: return {6, 19};
    case NameKind::keyword: return {14, 20};
    case NameKind::member: return {5, 8};
    case NameKind::option: return {10, 7};
    default: return {6, 13};
    }
}

/// Null where the path leads nowhere. It copies nothing, as a copy recurses as deep as the client has nested.
const Json& find(const Json& root, std::initializer_list<const char*> path) {
    static const Json missing;
    const Json* value = &root;
    for (const char* key : path) value = value->contains(key) ? &value->at(key) : &missing;
    return *value;
}

bool lists_markdown(const Json& formats) {
    return formats.is_array() && std::ranges::any_of(formats, [](const Json& format) { return format == "markdown"; });
}

TextPosition position_from(const Json& position) {
    const Json& line = position.at("line");
    const Json& character = position.at("character");
    if (!line.is_number_unsigned() || !character.is_number_unsigned())
        throw RefusedMessage{Refusal::invalid_params, "a position is a line and a character, both whole and from 0"};
    return {line.get<std::size_t>(), character.get<std::size_t>()};
}

Json range_of(const LineTable& lines, std::size_t begin, std::size_t end) {
    const auto position_of = [&](std::size_t offset) {
        const auto [line, character] = lines.position_of(offset);
        return Json{{"line", line}, {"character", character}};
    };
    return {{"start", position_of(begin)}, {"end", position_of(end)}};
}

Json markup(const analysis::HelpEntries& help, bool as_markdown) {
    return {{"kind", as_markdown ? "markdown" : "plaintext"}, {"value", help_text(help, as_markdown)}};
}

} // namespace

class Server::Conversation {
public:
    Conversation(Settings settings, std::function<void(std::string_view)> send)
        : send_(std::move(send)), documents_{std::move(settings)} {}

    void receive(std::string_view bytes) {
        frames_.add(bytes);
        while (!exit_code) {
            const std::optional<Frame> frame = frames_.next();
            if (!frame) return;
            if (frame->fault.empty())
                read_message(frame->content);
            else
                refuse(nullptr, {Refusal::parse_error, frame->fault});
        }
    }

    void check() {
        is_check_due = false;
        for (const auto& [uri, findings] : documents_.findings()) {
            const OpenDocument& document = documents_.open.at(uri);
            const LineTable lines(document.text);
            Json diagnostics = Json::array();
            for (const analysis::Finding& finding : findings) diagnostics.push_back(diagnostic_of(finding, lines));
            notify("textDocument/publishDiagnostics",
                   {{"uri", uri}, {"version", document.version}, {"diagnostics", std::move(diagnostics)}});
        }
    }

    bool is_check_due = false;
    std::optional<int> exit_code;

private:
    enum class Stage { starting, serving, shut_down };

    /// A request about one document.
    struct Question {
        const Json& params;
        const Assistant& assistant;
        LineTable lines;

        std::size_t offset() const { return lines.offset_of(position_from(params.at("position"))); }
    };

    void send(Json message) const {
        message["jsonrpc"] = "2.0";
        // A file's name need not be UTF-8.
        send_(framed(message.dump(-1, ' ', false, Json::error_handler_t::replace)));
    }

    void notify(const char* method, Json params) const { send({{"method", method}, {"params", std::move(params)}}); }

    void refuse(const Json& id, const RefusedMessage& refusal) const {
        send({{"id", id}, {"error", {{"code", static_cast<int>(refusal.code)}, {"message", refusal.cause}}}});
    }

    void read_message(const std::string& content) {
        const Json message = Json::parse(content, nullptr, false);
        if (message.is_discarded()) return refuse(nullptr, {Refusal::parse_error, "the content is not JSON"});
        const Json& id = find(message, {"id"});
        const Json& method = find(message, {"method"});
        const bool has_id = id.is_string() || id.is_number_integer();
        // The server asks nothing, so a response needs no reading.
        if (method.is_null() && (message.contains("result") || message.contains("error"))) return;
        if (!method.is_string() || find(message, {"jsonrpc"}) != "2.0" || (!has_id && message.contains("id")))
            return refuse(has_id ? id : Json(),
                          {Refusal::invalid_request, R"(a message is an object with "jsonrpc": "2.0" and a "method", )"
                                                     R"(and its "id" is a whole number or a string)"});

        const std::optional<RefusedMessage> refusal = attempt(method, id, find(message, {"params"}));
        // A notification may get no response.
        if (refusal && has_id)
            refuse(id, *refusal);
        else if (refusal)
            notify("window/logMessage", {{"type", 1}, {"message", method.get<std::string>() + ": " + refusal->cause}});
    }

    std::optional<RefusedMessage> attempt(const std::string& method, const Json& id, const Json& params) {
        try {
            if (id.is_null())
                take_notice(method, params);
            else
                send({{"id", id}, {"result", answer(method, params)}});
            return {};
        } catch (const RefusedMessage& refusal) {
            return refusal;
        } catch (const Json::exception& error) {
            return RefusedMessage{Refusal::invalid_params, error.what()};
        } catch (const std::exception& error) {
            return RefusedMessage{Refusal::internal_error, error.what()};
        }
    }

    Json answer(const std::string& method, const Json& params) {
        if (stage_ == Stage::shut_down) throw RefusedMessage{Refusal::invalid_request, "the server has been shut down"};
        if (method == "initialize") return initialize(params);
        if (stage_ == Stage::starting) throw RefusedMessage{Refusal::not_initialized, "`initialize` must come first"};
        if (method == "shutdown") {
            stage_ = Stage::shut_down;
            is_check_due = false;
            return nullptr;
        }
        static const std::map<std::string_view, Json (Conversation::*)(const Question&) const> questions{
            {"textDocument/completion", &Conversation::completions},
            {"textDocument/hover", &Conversation::hover},
            {"textDocument/signatureHelp", &Conversation::signatures},
            {"textDocument/definition", &Conversation::definitions},
            {"textDocument/documentSymbol", &Conversation::symbols}};
        const auto question = questions.find(method);
        if (question == questions.end())
            throw RefusedMessage{Refusal::method_not_found, fmt::format("there is no request `{}`", method)};
        const analysis::Workspace workspace = documents_.workspace();
        const std::string path = path_of_uri(uri_in(params));
        const Assistant assistant(workspace, workspace.main_script(path), path);
        return (this->*question->second)({params, assistant, LineTable(workspace.text_of(path))});
    }

    void take_notice(const std::string& method, const Json& params) {
        if (method == "exit") exit_code = stage_ == Stage::shut_down ? 0 : 1;
        if (stage_ != Stage::serving) return;
        if (method == "textDocument/didOpen")
            open(params);
        else if (method == "textDocument/didChange")
            change(params);
        else if (method == "textDocument/didClose")
            close(params);
        else if (method != "textDocument/didSave" && method != "workspace/didChangeWatchedFiles")
            return;
        is_check_due = true;
    }

    Json initialize(const Json& params) {
        if (stage_ != Stage::starting) throw RefusedMessage{Refusal::invalid_request, "`initialize` comes only once"};
        const Json& client = find(params, {"capabilities", "textDocument"});
        hovers_markdown_ = lists_markdown(find(client, {"hover", "contentFormat"}));
        completes_markdown_ = lists_markdown(find(client, {"completion", "completionItem", "documentationFormat"}));
        takes_label_offsets_ = find(client, {"signatureHelp", "signatureInformation", "parameterInformation",
                                             "labelOffsetSupport"}) == true;
        stage_ = Stage::serving;
        Json result = Json::parse(R"({"capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 1, "save": {"includeText": false}},
            "completionProvider": {"triggerCharacters": ["."]},
            "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
            "hoverProvider": true, "definitionProvider": true, "documentSymbolProvider": true}})");
        result["serverInfo"] = {{"name", "Ritz"}, {"version", version()}};
        return result;
    }

    static std::string uri_in(const Json& params) { return params.at("textDocument").at("uri"); }
    static std::int64_t version_in(const Json& params) {
        const Json& version = find(params, {"textDocument", "version"});
        return version.is_number_integer() ? version.get<std::int64_t>() : 0;
    }

    void open(const Json& params) {
        const std::string uri = uri_in(params);
        const std::string text = params.at("textDocument").at("text");
        documents_.open[uri] = {path_of_uri(uri), with_plain_line_ends(text), version_in(params)};
    }

    void change(const Json& params) {
        const auto document = documents_.open.find(uri_in(params));
        if (document == documents_.open.end())
            throw RefusedMessage{Refusal::invalid_params, "the document is not open"};
        std::string text = document->second.text;
        for (const Json& edit : params.at("contentChanges")) {
            std::size_t begin = 0, end = text.size();
            if (const Json& range = find(edit, {"range"}); !range.is_null()) {
                const LineTable lines(text);
                begin = lines.offset_of(position_from(range.at("start")));
                end = std::max(begin, lines.offset_of(position_from(range.at("end"))));
            }
            text.replace(begin, end - begin, with_plain_line_ends(edit.at("text").get<std::string>()));
        }
        document->second.text = std::move(text);
        document->second.version = version_in(params);
    }

    void close(const Json& params) {
        const std::string uri = uri_in(params);
        if (documents_.open.erase(uri) > 0)
            notify("textDocument/publishDiagnostics", {{"uri", uri}, {"diagnostics", Json::array()}});
    }

    Json location_of(const FileSpan& place) const {
        const LineTable lines(documents_.workspace().text_of(place.file));
        return {{"uri", documents_.uri_of(place.file)}, {"range", range_of(lines, place.begin, place.end)}};
    }

    Json diagnostic_of(const analysis::Finding& finding, const LineTable& lines) const {
        Json related = Json::array();
        for (const auto& [place, message] : finding.remarks)
            related.push_back({{"location", location_of(place)}, {"message", message}});
        return {{"range", range_of(lines, finding.place.begin, finding.place.end)},
                {"severity", finding.severity == Severity::error ? 1 : 2},
                {"source", "ritz"},
                {"message", finding.help.empty() ? finding.cause : finding.cause + "\nhelp: " + finding.help},
                {"relatedInformation", std::move(related)}};
    }

    Json completions(const Question& question) const {
        const std::size_t offset = question.offset();
        const auto [begin, choices] = question.assistant.complete(offset);
        const Json range = range_of(question.lines, begin, offset);
        Json items = Json::array();
        for (const auto& [text, kind, help] : choices)
            items.push_back({{"label", text},
                             {"kind", numbers_of(kind).completion},
                             {"detail", help.empty() ? "" : help.front().signature},
                             {"documentation", markup(help, completes_markdown_)},
                             {"textEdit", {{"range", range}, {"newText", text}}}});
        return items;
    }

    Json hover(const Question& question) const {
        const auto [begin, end, help] = question.assistant.explain(question.offset());
        if (help.empty()) return nullptr;
        return {{"contents", markup(help, hovers_markdown_)}, {"range", range_of(question.lines, begin, end)}};
    }

    Json signature_of(const analysis::CallSignature& signature) const {
        const std::string_view label = signature.help.signature;
        Json parameters = Json::array();
        for (const auto& [begin, end] : signature.parameters) {
            const Json offsets =
                Json::array({utf16_length(label.substr(0, begin)), utf16_length(label.substr(0, end))});
            parameters.push_back({{"label", takes_label_offsets_ ? offsets : Json(label.substr(begin, end - begin))}});
        }
        return {{"label", label},
                {"documentation", signature.help.help},
                {"parameters", std::move(parameters)},
                {"activeParameter", signature.active}};
    }

    Json signatures(const Question& question) const {
        const std::vector<analysis::CallSignature> found = question.assistant.signatures(question.offset());
        if (found.empty()) return nullptr;
        Json list = Json::array();
        for (const analysis::CallSignature& signature : found) list.push_back(signature_of(signature));
        auto fitting = std::ranges::find_if(found, [](const auto& one) { return one.active < one.parameters.size(); });
        if (fitting == found.end()) fitting = found.begin();
        return {{"signatures", std::move(list)},
                {"activeSignature", fitting - found.begin()},
                {"activeParameter", fitting->active}};
    }

    Json definitions(const Question& question) const {
        Json locations = Json::array();
        for (const FileSpan& place : question.assistant.definitions(question.offset()))
            locations.push_back(location_of(place));
        return locations;
    }

    Json symbols(const Question& question) const {
        const std::string uri = uri_in(question.params);
        Json list = Json::array();
        for (const auto& [name, kind, container, extent] : question.assistant.outline())
            list.push_back(
                {{"name", name},
                 {"kind", numbers_of(kind).symbol},
                 {"containerName", container},
                 {"location", {{"uri", uri}, {"range", range_of(question.lines, extent.begin, extent.end)}}}});
        return list;
    }

    std::function<void(std::string_view)> send_;
    FrameReader frames_;
    Documents documents_;
    Stage stage_ = Stage::starting;
    /// What the client has said that it can show.
    bool hovers_markdown_ = false, completes_markdown_ = false, takes_label_offsets_ = false;
};

Server::Server(Settings settings, std::function<void(std::string_view)> send)
    : conversation_(std::make_unique<Conversation>(std::move(settings), std::move(send))) {}

Server::~Server() = default;

void Server::receive(std::string_view bytes) {
    conversation_->receive(bytes);
}

bool Server::is_check_due() const {
    return conversation_->is_check_due;
}

void Server::check() {
    conversation_->check();
}

std::optional<int> Server::exit_code() const {
    return conversation_->exit_code;
}

} // namespace ritz::lsp
