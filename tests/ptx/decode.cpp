/* Turns the text of one .entry into instructions. nvcc writes a statement per line. */
#include <algorithm>
#include <set>
#include <unordered_map>

#include "emulator.h"
#include "ptx.h"

using namespace ptx;
using std::string;
using std::string_view;
using Words = std::vector<string>;

static Words split(string_view text, const char *separators) {
    Words words;
    for (size_t end = 0, at = 0; (at = text.find_first_not_of(separators, end)) != string::npos;) {
        end = text.find_first_of(separators, at);
        words.emplace_back(text.substr(at, end - at));
    }
    return words;
}

static const Operations &operations() {
    static const Operations all = [] {
        Operations table = {
            {"bra", {nullptr, 1}}, {"bra.uni", {nullptr, 1}}, {"ret", {nullptr, 0}}};
        add_arithmetic(table);
        add_accesses(table);
        return table;
    }();
    return all;
}

namespace {

struct Decoder {
    string entry, line;
    Kernel kernel = {};
    std::set<string> families = {}; /* of registers, such as "%rd" */
    std::unordered_map<string, Register> registers = {
        {"%tid.x", THREAD}, {"%ctaid.x", BLOCK}, {"%nctaid.x", BLOCKS}};
    std::map<string, int32_t> labels = {};
    std::map<size_t, string> jumps = {};

    [[noreturn]] void refuse(const string &what) const {
        emulator::violation(what + " in the PTX of " + entry + ": " + line);
    }

    /* A real number comes as 0f or 0d and its bits. */
    Word number(const string &word) const {
        bool real = word.rfind("0f", 0) == 0 || word.rfind("0d", 0) == 0;
        const char *digits = word.c_str() + (real ? 2 : 0);
        char *end = nullptr;
        Word value = std::strtoull(digits, &end, real ? 16 : 0);
        if (end == digits || (*end && string(end) != "U")) refuse("unknown operand " + word);
        return value;
    }

    Register operand(const string &word) {
        auto [place, is_new] = registers.try_emplace(word, kernel.registers);
        if (!is_new) return place->second;
        /* There is no static shared memory, so the dynamic one starts at 0. */
        if (!families.count(word.substr(0, word.find_last_not_of("0123456789") + 1)))
            kernel.constants.emplace_back(place->second,
                                          word == "shared_memory" ? 0 : number(word));
        return kernel.registers++;
    }

    void read_directive(const Words &words) {
        if (words[0] == ".reg" && words.size() == 3) {
            families.insert(split(words[2], "<")[0]);
        } else if (words[0] == ".param" && words.size() == 6 && !kernel.parameter_bytes) {
            registers[words[4]] = PARAMETER; /* .param .align 8 .b8 name[bytes] */
            kernel.parameter_bytes = number(words[5]);
        } else if (words[0] == ".maxntid") {
            kernel.most_threads = 1;
            for (size_t n = 1; n < words.size(); n++) kernel.most_threads *= number(words[n]);
        } else if (words[0] != ".pragma" && words[0] != ".minnctapersm" && words[0] != ".loc") {
            refuse("unknown directive");
        }
    }

    void read_instruction(Words words) {
        Instruction instruction = {};
        if (words[0][0] == '@') {
            instruction.negated = words[0][1] == '!';
            instruction.guard = operand(words[0].substr(instruction.negated ? 2 : 1));
            words.erase(words.begin());
        }
        auto known = operations().find(words.at(0));
        if (known == operations().end() || known->second.operands != words.size() - 1)
            refuse("unknown instruction");
        instruction.action = known->second.action;
        if (!instruction.action) jumps[kernel.code.size()] = words.size() > 1 ? words[1] : "";
        for (size_t n = 1; instruction.action && n < words.size(); n++) {
            size_t plus = words[n].find('+');
            instruction.operand[n - 1] = operand(words[n].substr(0, plus));
            if (plus == string::npos) continue;
            auto offset = (int64_t)number(words[n].substr(plus + 1));
            instruction.offset = (int32_t)offset;
            if (instruction.offset != offset || line.find('[') == string::npos)
                refuse("unknown operand " + words[n]);
        }
        kernel.code.push_back(instruction);
        kernel.opcodes.push_back(words[0]);
    }

    void read_line() {
        Words words = split(string_view(line).substr(0, line.find("//")), " \t,;(){}[]");
        if (words.empty()) return;
        if (std::count(line.begin(), line.end(), ';') > 1) refuse("several statements");
        if (words.size() == 1 && words[0].back() == ':')
            labels[words[0]] = (int32_t)kernel.code.size();
        else if (words[0][0] == '.')
            read_directive(words);
        else
            read_instruction(words);
    }

    /* A return jumps to the end. */
    void aim_jumps() {
        labels[":"] = (int32_t)kernel.code.size();
        for (const auto &[index, label] : jumps) {
            line = label;
            if (!labels.count(label + ":")) refuse("unknown label");
            kernel.code[index].offset = labels[label + ":"];
        }
    }
};

} // namespace

Kernel ptx::decode(string_view module, const string &entry) {
    string heading = ".entry " + entry + "(";
    size_t start = module.find(heading);
    if (start == string::npos)
        emulator::violation("there is no PTX for " + entry +
                            "; CMAKE_CUDA_ARCHITECTURES must name a virtual architecture");
    start += heading.size();
    Decoder decoder = {entry, ""};
    for (string &line : split(module.substr(start, module.find("\n}", start) - start), "\n")) {
        decoder.line = std::move(line);
        decoder.read_line();
    }
    decoder.aim_jumps();
    return std::move(decoder.kernel);
}
