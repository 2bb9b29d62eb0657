// Finds the students of a class, and their scripts, under the names that people and Moodle give to files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ritz::regression {

struct SubmittedFile {
    std::filesystem::path path;
    /// Within the student's folder, or without Moodle's prefix.
    std::string name;
    /// It lies in the class's folder itself, beside the files of others.
    bool is_loose = false;
};

struct Student {
    std::string name;
    std::vector<SubmittedFile> files;
};

struct Roll {
    /// In the order of their names.
    std::vector<Student> students;
    /// The files that seem to be nobody's.
    std::vector<std::string> left_out;
};

/// Each folder in `folder` is a student's, and so is each script or archive beside them. `records` is passed over.
Roll find_students(const std::filesystem::path& folder, const std::filesystem::path& records,
                   const std::vector<std::string>& sheets);

struct ScriptChoice {
    /// Null if there is none.
    const SubmittedFile* script = nullptr;
    /// What the teacher should know of the choice. May be empty.
    std::string remark;
};

/// Of several candidates, the one with the closest name, and then the newest.
ScriptChoice choose_script(const Student& student, const std::string& sheet, const std::vector<std::string>& sheets);

} // namespace ritz::regression
