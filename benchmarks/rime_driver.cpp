// Runs Rime's luna_pinyin_simp on the lines of standard input, with FOLDER as the user's data.
// "FOLDER" prints each line's best sentence; "FOLDER keys" prints the seconds that each key took;
// "FOLDER deploy" compiles the schema, which Rime needs once.
#include <chrono>
#include <iostream>
#include <string>

#include <rime/context.h>
#include <rime/service.h>
#include <rime_api.h>

static std::string bestSentence(RimeApi *rime, RimeSessionId session) {
    RIME_STRUCT(RimeContext, context);
    rime->get_context(session, &context);
    std::string text = context.commit_text_preview ? context.commit_text_preview : "";
    rime->free_context(&context);
    return text;
}

int main(int argc, char **argv) {
    const std::string mode = argc > 2 ? argv[2] : "";
    RimeApi *rime = rime_get_api();
    RIME_STRUCT(RimeTraits, traits);
    traits.shared_data_dir = "/usr/share/rime-data";
    traits.user_data_dir = traits.log_dir = argv[1];
    traits.app_name = "rime.benchmark";
    traits.min_log_level = 2;
    rime->setup(&traits);
    rime->initialize(&traits);
    if (mode == "deploy") {
        rime->start_maintenance(True);
        rime->join_maintenance_thread();
        return 0;
    }
    const RimeSessionId session = rime->create_session();
    if (!rime->select_schema(session, "luna_pinyin_simp")) return 1;
    for (std::string line; std::getline(std::cin, line); rime->clear_composition(session)) {
        if (mode != "keys") {
            // The whole line at once, as libime gets it. The C interface of 1.8 has no call for
            // that, and typing key by key would decode each line many times.
            rime::Service::instance().GetSession(session)->context()->set_input(line);
            std::cout << bestSentence(rime, session) << '\n';
            continue;
        }
        for (char key : line) {
            const auto start = std::chrono::steady_clock::now();
            rime->process_key(session, key, 0);
            bestSentence(rime, session);
            const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
            std::cout << took.count() << '\n';
        }
    }
}
