#include "base/error.hpp"
#include "io/vtk/xml_module.hpp"

#include <exception>
#include <expat.h>
#include <memory>
#include <zlib.h>

namespace ritz {
namespace {

class Reader {
public:
    Reader() {
        if (!parser_) throw std::bad_alloc();
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(parser_.get(), call<&Reader::start>, call<&Reader::end>);
        XML_SetCharacterDataHandler(parser_.get(), call<&Reader::add_text>);
    }

    std::vector<XmlElement> read(const std::string& path, std::string_view text) {
        constexpr std::size_t chunk = 1 << 24;
        do {
            const std::string_view part = text.substr(0, chunk);
            text.remove_prefix(part.size());
            const XML_Status status =
                XML_Parse(parser_.get(), part.data(), static_cast<int>(part.size()), text.empty());
            if (failure_) std::rethrow_exception(failure_);
            if (status != XML_STATUS_OK)
                throw Error(fmt::format("`{}`, line {}: this is not well-formed XML: {}", path, line(),
                                        XML_ErrorString(XML_GetErrorCode(parser_.get()))),
                            "the file is truncated or damaged");
        } while (!text.empty());
        return std::move(elements_);
    }

private:
    /// An exception must not pass through Expat.
    template <auto handler, class... Arguments>
    static void call(void* self, Arguments... arguments) {
        Reader& reader = *static_cast<Reader*>(self);
        try {
            if (!reader.failure_) (reader.*handler)(arguments...);
        } catch (...) {
            reader.failure_ = std::current_exception();
        }
    }

#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
    std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }
#else
    std::size_t line() const { return XML_GetCurrentLineNumber64(parser_.get()); }
#endif

    void start(const char* name, const char** attributes) {
        XmlElement element{.name = name, .parent = open_.empty() ? "" : elements_[open_.back()].name, .line = line()};
        for (; *attributes != nullptr; attributes += 2) element.attributes.emplace(attributes[0], attributes[1]);
        open_.push_back(elements_.size());
        elements_.push_back(std::move(element));
    }

    void end(const char* /*name*/) { open_.pop_back(); }
    void add_text(const char* text, int size) { elements_[open_.back()].text.append(text, size); }

    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
    std::vector<XmlElement> elements_;
    std::vector<std::size_t> open_;
    std::exception_ptr failure_;
};

std::vector<XmlElement> parse(const std::string& path, std::string_view text) {
    return Reader().read(path, text);
}

bool unpack(std::string_view packed, std::span<char> unpacked) {
    uLongf size = unpacked.size();
    const int status = uncompress(reinterpret_cast<Bytef*>(unpacked.data()), &size,
                                  reinterpret_cast<const Bytef*>(packed.data()), packed.size());
    return status == Z_OK && size == unpacked.size();
}

} // namespace

extern "C" const XmlModule ritz_xml{parse, unpack};

} // namespace ritz
