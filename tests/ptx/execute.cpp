/* Executes a decoded kernel as one thread. At a barrier the emulator turns to other threads. */
#include "emulator.h"
#include "ptx.h"

using namespace ptx;

static Word *fresh_registers(const Kernel &kernel, const void *parameter) {
    static std::vector<Word> of_thread[emulator::MOST_THREADS];
    std::vector<Word> &registers = of_thread[emulator::running.thread];
    if (registers.size() < kernel.registers) registers.resize(kernel.registers);
    registers[ALWAYS] = 1;
    registers[THREAD] = threadIdx.x;
    registers[BLOCK] = blockIdx.x;
    registers[BLOCKS] = gridDim.x;
    registers[PARAMETER] = (Word)parameter;
    for (auto [place, value] : kernel.constants) registers[place] = value;
    return registers.data();
}

void ptx::execute(Kernel &kernel, const void *parameter) {
    Word *registers = fresh_registers(kernel, parameter);
    Instruction *first = kernel.code.data(), *end = first + kernel.code.size();
    for (Instruction *next = first; next != end;) {
        Instruction &instruction = *next++;
        instruction.executed++;
        if (registers[instruction.guard] == instruction.negated) continue;
        if (instruction.action)
            instruction.action(instruction, registers);
        else
            next = first + instruction.offset;
    }
}
