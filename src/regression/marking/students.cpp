#include "regression/marking/students.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>
#include <map>
#include <optional>
#include <regex>

namespace ritz::regression {
namespace {

namespace fs = std::filesystem;

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::tolower(letter); });
    return text;
}

bool is_letter_or_digit(char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 || (byte & 0x80) != 0;
}

bool is_litter(const fs::path& path) {
    const std::string name = path.filename();
    return name.starts_with('.') || name.ends_with('~') || name == "__MACOSX";
}

bool is_archive_or_document(const fs::path& path) {
    constexpr auto endings = std::to_array<std::string_view>(
        {".zip", ".tar", ".gz", ".tgz", ".7z", ".rar", ".pdf", ".doc", ".docx", ".odt", ".rtf"});
    return std::ranges::count(endings, lower_case(path.extension())) != 0;
}

/// A file's name, without what editors and browsers add to it.
struct FileName {
    explicit FileName(const fs::path& path) : stem(path.filename()) {
        static const std::regex addition(R"((\.edp|\.txt|\s*\((\d{1,6})\)|[ _-]+copy)$)", std::regex::icase);
        for (std::smatch found; std::regex_search(stem, found, addition);) {
            is_script |= lower_case(found[1]) == ".edp";
            if (found[2].matched) copy_number = std::stoi(found[2]);
            stem.erase(static_cast<std::size_t>(found.position()));
        }
    }

    std::string stem;
    bool is_script = false;
    int copy_number = 0;
};

/// What is left of `stem` without the sheet's name, whose case, blanks and dashes do not count. None if it lacks it.
std::optional<std::string> without_sheet(const std::string& stem, const std::string& sheet) {
    std::string letters = lower_case(sheet);
    std::erase_if(letters, std::not_fn(is_letter_or_digit));
    const std::string text = lower_case(stem);
    for (std::size_t begin = 0; begin < text.size() && !letters.empty(); ++begin) {
        std::size_t end = begin;
        std::size_t matched = 0;
        for (; end < text.size() && matched < letters.size(); ++end) {
            if (text[end] == letters[matched])
                ++matched;
            else if (matched == 0 || is_letter_or_digit(text[end]))
                break;
        }
        // `sheet10` is not `sheet1`.
        if (matched < letters.size() || std::isdigit(static_cast<unsigned char>(text[end])) != 0) continue;
        std::string rest = stem.substr(0, begin) + stem.substr(end);
        rest.erase(rest.begin(), std::ranges::find_if(rest, is_letter_or_digit));
        return rest.erase(rest.find_last_not_of(" _-.") + 1);
    }
    return std::nullopt;
}

class RollMaker {
public:
    explicit RollMaker(const std::vector<std::string>& sheets) : sheets_(sheets) {}

    void add(const fs::directory_entry& entry) {
        static const std::regex moodle(R"((.+)_(\d+)_assignsubmission_(?:file|onlinetext)_?(.*))");
        const std::string name = entry.path().filename();
        std::smatch parts;
        const bool is_moodles = std::regex_match(name, parts, moodle);
        const Identity identity = is_moodles ? Identity{parts[1], parts[2]} : Identity{name, ""};
        if (std::error_code ignored; entry.is_directory(ignored))
            add_folder(entry, files_[identity]);
        else if (is_moodles)
            files_[identity].push_back({entry.path(), parts[3].length() > 0 ? parts[3].str() : name, true});
        else if (FileName(name).is_script || is_archive_or_document(name))
            files_[{owner_of(name), ""}].push_back({entry.path(), name, true});
        else
            roll_.left_out.push_back(name);
    }

    Roll finish() {
        for (auto& [identity, files] : files_) {
            const auto has_name = [&, &name = identity.first](const auto& other) { return other.first.first == name; };
            const bool is_shared = !identity.second.empty() && std::ranges::count_if(files_, has_name) > 1;
            std::ranges::sort(files, {}, &SubmittedFile::name);
            roll_.students.push_back(
                {decode_text(identity.first) + (is_shared ? fmt::format(" ({})", identity.second) : ""), files});
        }
        std::ranges::stable_sort(roll_.students, {}, [](const Student& student) { return lower_case(student.name); });
        std::ranges::sort(roll_.left_out);
        return roll_;
    }

private:
    /// A name, and Moodle's number or nothing.
    using Identity = std::pair<std::string, std::string>;

    static void add_folder(const fs::directory_entry& folder, std::vector<SubmittedFile>& files) {
        std::error_code error;
        // A link could lead to the teacher's own solution.
        if (folder.is_symlink(error)) return files.push_back({folder.path(), folder.path().filename()});
        fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error);
        for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
            if (is_litter(entry->path()))
                entry.disable_recursion_pending();
            else if (std::error_code broken_link; entry->is_regular_file(broken_link))
                files.push_back({entry->path(), entry->path().lexically_relative(folder)});
        }
    }

    /// The `ada` of `ada.edp` and of `sheet1_ada.edp`.
    std::string owner_of(const fs::path& file) const {
        const std::string stem = FileName(is_archive_or_document(file) ? file.stem() : file).stem;
        for (const std::string& sheet : sheets_)
            if (const std::optional<std::string> rest = without_sheet(stem, sheet); rest && !rest->empty())
                return *rest;
        return stem;
    }

    const std::vector<std::string>& sheets_;
    std::map<Identity, std::vector<SubmittedFile>> files_;
    Roll roll_;
};

enum class Likeness { same, within, other_name };

struct Candidate {
    const SubmittedFile* file = nullptr;
    Likeness likeness = Likeness::same;
    fs::file_time_type time;
    int copy_number = 0;
};

std::vector<Candidate> candidates_for(const Student& student, const std::string& sheet, bool is_only_sheet) {
    std::vector<Candidate> candidates;
    for (const SubmittedFile& file : student.files) {
        const FileName name(file.name);
        const std::optional<std::string> rest = without_sheet(name.stem, sheet);
        const Likeness likeness = !rest ? Likeness::other_name : rest->empty() ? Likeness::same : Likeness::within;
        if (name.is_script ? !rest && !is_only_sheet : likeness != Likeness::same) continue;
        // `sheet1.txt` beside a script is more likely to be its output.
        std::error_code ignored;
        candidates.push_back({&file, name.is_script ? likeness : Likeness::other_name,
                              fs::last_write_time(file.path, ignored), name.copy_number});
    }
    std::ranges::stable_sort(candidates, [](const Candidate& a, const Candidate& b) {
        return std::tie(a.likeness, b.time, b.copy_number) < std::tie(b.likeness, a.time, a.copy_number);
    });
    if (!candidates.empty() && candidates.front().likeness != Likeness::other_name)
        std::erase_if(candidates, [](const Candidate& other) { return other.likeness == Likeness::other_name; });
    return candidates;
}

std::string list_of(const std::vector<const SubmittedFile*>& files) {
    constexpr std::size_t most_listed = 5;
    std::string list;
    for (std::size_t i = 0; i < std::min(files.size(), most_listed); ++i)
        list += fmt::format("{}`{}`", i == 0 ? "" : ", ", decode_text(files[i]->name));
    return list + (files.size() > most_listed ? ", ..." : "");
}

} // namespace

Roll find_students(const fs::path& folder, const fs::path& records, const std::vector<std::string>& sheets) {
    RollMaker maker(sheets);
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error))
        if (std::error_code ignored; !is_litter(entry) && !fs::equivalent(entry, records, ignored)) maker.add(entry);
    if (error) fail("cannot read the class's folder `{}`: {}", folder.string(), error.message());
    Roll roll = maker.finish();
    if (roll.students.empty())
        throw Error(fmt::format("there is no student in `{}`", folder.string()),
                    "each has a folder there, or a script");
    return roll;
}

ScriptChoice choose_script(const Student& student, const std::string& sheet, const std::vector<std::string>& sheets) {
    const std::vector<Candidate> candidates = candidates_for(student, sheet, sheets.size() == 1);
    std::vector<const SubmittedFile*> files;
    if (candidates.empty()) {
        for (const SubmittedFile& file : student.files) files.push_back(&file);
        return {nullptr, files.empty() ? "no script, and no other file" : "no script among " + list_of(files)};
    }
    for (const Candidate& candidate : candidates) files.push_back(candidate.file);
    const SubmittedFile* chosen = files.front();
    if (files.size() > 1)
        return {chosen, fmt::format("{} candidates: {}; the first is marked",
                                    files.size() == 2 ? "two" : std::to_string(files.size()), list_of(files))};
    const bool is_guess = candidates.front().likeness == Likeness::other_name && !chosen->is_loose;
    return {chosen, is_guess ? fmt::format("{} is taken for `{}.edp`", list_of(files), sheet) : ""};
}

} // namespace ritz::regression
