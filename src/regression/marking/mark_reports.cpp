#include "regression/marking/mark_reports.hpp"

#include "base/text/spreadsheet.hpp"
#include "regression/page.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ritz::regression {
namespace {

std::vector<std::string> question_titles(const std::vector<Sheet>& sheets) {
    std::vector<std::string> titles;
    for (const Sheet& sheet : sheets)
        for (const Question& question : sheet.questions) {
            const bool is_taken = question.title == "student" || question.title == "mark" || question.title == "reason";
            titles.push_back(sheets.size() > 1 || is_taken ? sheet.name + ": " + question.title : question.title);
        }
    return titles;
}

std::string html_row(const StudentMarks& marks, std::size_t number) {
    std::string html = fmt::format("<tr><td><a href=\"#student{}\">{}</a><td><b>{:g}</b>", number,
                                   escaped_name(marks.student->name), marks.mark());
    for (const Work& work : marks.works)
        for (std::size_t question = 0; question < work.sheet->questions.size(); ++question) {
            const std::string loss = work.loss(question);
            html += fmt::format("<td class=\"{}\" title=\"{}\">{:g}", loss.empty() ? "earned" : "lost",
                                escaped_name(loss), work.points(question));
        }
    return html + fmt::format("<td class=\"reason\">{}\n", escaped_name(marks.reasons()));
}

std::string html_work(const Work& work) {
    const SubmittedFile* script = work.choice.script;
    std::string html = fmt::format("<h3>{}</h3>\n", escaped_name(script != nullptr ? script->name : work.sheet->name));
    const std::vector<std::string> reasons = work.reasons();
    for (const std::string& reason : reasons)
        html += fmt::format("<div class=\"reason\">{}</div>\n", escaped_name(reason));
    for (std::size_t run = 0; run < work.runs.size(); ++run) {
        if (const std::vector<std::string>& arguments = work.sheet->runs[run].arguments; !arguments.empty())
            html += fmt::format("<h4>With {}</h4>\n", escaped_name(fmt::format("{}", fmt::join(arguments, " "))));
        html += html_results(work.runs[run].outcome, !reasons.empty());
    }
    if (std::error_code ignored; script != nullptr && !std::filesystem::is_symlink(script->path, ignored))
        html += html_source(script->path, !reasons.empty());
    return html;
}

} // namespace

std::string summary(const std::vector<Sheet>& sheets, const std::vector<StudentMarks>& marks) {
    double sum = 0;
    for (const StudentMarks& student : marks) sum += student.mark();
    return fmt::format("{} student{}: a mean of {:.3g} out of {:g}, and {} with full marks", marks.size(),
                       marks.size() == 1 ? "" : "s", sum / static_cast<double>(marks.size()), full_mark(sheets),
                       std::ranges::count(marks, full_mark(sheets), &StudentMarks::mark));
}

std::string csv_marks(const std::vector<Sheet>& sheets, const std::vector<StudentMarks>& marks) {
    std::string csv = "student,mark";
    for (const std::string& title : question_titles(sheets)) csv += ',' + text_cell(title);
    csv += ",reason\r\n";
    for (const StudentMarks& student : marks) {
        csv += fmt::format("{},{:g}", text_cell(student.student->name), student.mark());
        for (const Work& work : student.works)
            for (std::size_t question = 0; question < work.sheet->questions.size(); ++question)
                csv += fmt::format(",{:g}", work.points(question));
        csv += ',' + text_cell(student.reasons()) + "\r\n";
    }
    return csv;
}

std::string html_marks(const std::string& title, const std::vector<Sheet>& sheets,
                       const std::vector<StudentMarks>& marks) {
    std::string rows = "<tr><th>student<th>mark";
    for (const std::string& question : question_titles(sheets)) rows += "<th>" + escaped_name(question);
    rows += "<th>reason\n";
    std::string sections;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        rows += html_row(marks[i], i);
        sections += fmt::format("<h2 id=\"student{}\">{} <small>{:g} of {:g}</small></h2>\n", i,
                                escaped_name(marks[i].student->name), marks[i].mark(), full_mark(sheets));
        for (const Work& work : marks[i].works) sections += html_work(work);
    }
    return html_page(title, fmt::format("<p>{}</p>\n<div class=\"marks\"><table>\n{}</table></div>\n{}",
                                        summary(sheets, marks), rows, sections));
}

} // namespace ritz::regression
