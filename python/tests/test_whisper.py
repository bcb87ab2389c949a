"""Runs openai/whisper-tiny on synthetic speech. Outside CI, these are skipped where torch is missing."""

import gzip
import os
import pickle
import re
import shutil
import subprocess
import sys

import pytest
from conftest import DEMO, ROOT, python_blocks

import iikae

sys.path.insert(0, str(ROOT / "benches"))
if "CI" not in os.environ:
    for module in ["torch", "transformers", "soundfile", "soxr"]:
        pytest.importorskip(module)

import numpy  # noqa: E402
import soundfile  # noqa: E402
import tokenizers  # noqa: E402
import torch  # noqa: E402
from speech import Speech  # noqa: E402
from transcribing import RATE, Whisper, read_sound  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::iikae.IikaeWarning")

# The model has seen these, so the tests show that fusion works, and not how much it gains.
SENTENCES = (DEMO / "set-a.txt").read_text(encoding="utf-8").split()[:12]
SHORT = 5


def errors(heard, said=SENTENCES[:SHORT]):
    return iikae.error_rate(said, heard, unit="character", ignore_punctuation=True)


@pytest.fixture(scope="module")
def whisper():
    return Whisper("tiny")


@pytest.fixture(scope="module")
def sounds(tmp_path_factory):
    return [read_sound(path) for path in Speech().synthesise(SENTENCES, tmp_path_factory.mktemp("sounds"))]


@pytest.fixture(scope="module")
def long_sound(sounds):
    sound = numpy.concatenate(sounds)
    assert len(sound) > 31 * RATE
    return sound


@pytest.fixture(scope="module")
def bundle(workspace, whisper, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fusion")
    workspace.lm_bundle("cooking", for_="whisper", tokenizer=whisper.tokenizer_file(), output=folder)
    return folder


@pytest.fixture(scope="module")
def plain(whisper, sounds):
    return whisper.transcribe(sounds[:SHORT])


@pytest.fixture(scope="module")
def fused(whisper, sounds, bundle):
    return whisper.transcribe(sounds[:SHORT], logits_processor=[iikae.WhisperFusion(bundle)])


def test_fusion_lowers_the_errors_and_a_batch_changes_nothing(whisper, sounds, bundle, plain, fused):
    assert errors(fused) < 0.8 * errors(plain), (plain, fused)
    fusion = pickle.loads(pickle.dumps(iikae.WhisperFusion(bundle)))
    assert [whisper.transcribe([sound], logits_processor=[fusion])[0] for sound in sounds[:2]] == fused[:2]


def test_weights_of_zero_leave_whisper_alone(whisper, sounds, bundle, plain):
    fusion = iikae.WhisperFusion(bundle, lm_weight=0, background_weight=0, token_bonus=0)
    assert whisper.transcribe(sounds[:2], logits_processor=[fusion]) == plain[:2]


def test_silence_does_not_become_a_loop(whisper, bundle):
    silence = [numpy.zeros(5 * RATE, dtype="float32")]
    heard = whisper.transcribe(silence, logits_processor=[iikae.WhisperFusion(bundle)])[0]
    assert len(heard) <= max(30, len(whisper.transcribe(silence)[0])), heard


def test_another_language_is_warned_of_and_another_tokenizer_refused(whisper, bundle):
    fusion = iikae.WhisperFusion(bundle)
    english = torch.tensor([whisper.processor.tokenizer.convert_tokens_to_ids(["<|startoftranscript|>", "<|en|>"])])
    scores = torch.rand(1, 51865)
    with pytest.warns(iikae.IikaeWarning, match="not transcribing Japanese"):
        assert torch.equal(fusion(english, scores), scores)
    with pytest.raises(iikae.UsageError, match="this one has 51866"):
        fusion(english, torch.rand(1, 51866))


def test_tuning_saves_the_best_weights(whisper, sounds, bundle, plain, tmp_path):
    folder = shutil.copytree(bundle, tmp_path / "fusion")
    trials = iikae.tune_fusion(folder, whisper.model, whisper.processor, sounds[:2], SENTENCES[:2])
    assert iikae.WhisperFusion(folder).weights == trials[0].weights
    alone = next(trial for trial in trials if not any(trial.weights.values()))
    assert trials[0].error_rate <= alone.error_rate == errors(plain[:2], SENTENCES[:2])


def test_the_manual_makes_subtitles_of_a_long_recording(long_sound, tmp_path):
    for folder, demo in [("minutes", "set-a"), ("general", "written")]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "1.txt.gz").write_bytes(gzip.compress((DEMO / f"{demo}.txt").read_bytes()))
    (tmp_path / "recordings").mkdir()
    soundfile.write(tmp_path / "recordings" / "monday.wav", long_sound, RATE)
    script = "\n".join(python_blocks("docs/whisper.md")[:3]).replace("whisper-base", "whisper-tiny")
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=900)

    cues = re.findall(r"--> 00:00:(\d\d),\d{3}\n(.*)", (tmp_path / "subtitles" / "monday.srt").read_text("utf-8"))
    assert len(cues) > 1 and int(cues[-1][0]) > 30
    assert errors("".join(text for _, text in cues), "".join(SENTENCES)) < 0.3


def as_openai_model(model):
    """The same weights in the classes of openai-whisper, whose own files are not on Hugging Face."""
    openai = pytest.importorskip("whisper") if "CI" not in os.environ else __import__("whisper")
    config = model.config
    sizes = [config.d_model, config.encoder_attention_heads, config.encoder_layers]
    converted = openai.Whisper(
        openai.ModelDimensions(config.num_mel_bins, 1500, *sizes, config.vocab_size, 448, *sizes)
    )
    renamings = [
        (".layers.", ".blocks."),
        ("self_attn_layer_norm", "attn_ln"),
        ("encoder_attn_layer_norm", "cross_attn_ln"),
        ("final_layer_norm", "mlp_ln"),
        ("self_attn", "attn"),
        ("encoder_attn", "cross_attn"),
        ("q_proj", "query"),
        ("k_proj", "key"),
        ("v_proj", "value"),
        ("out_proj", "out"),
        ("fc1", "mlp.0"),
        ("fc2", "mlp.2"),
        ("embed_positions.weight", "positional_embedding"),
        ("embed_tokens", "token_embedding"),
        ("encoder.layer_norm", "encoder.ln_post"),
        ("decoder.layer_norm", "decoder.ln"),
    ]
    weights = {}
    for name, tensor in model.model.state_dict().items():
        for old, new in renamings:
            name = name.replace(old, new)
        weights[name] = tensor
    converted.load_state_dict(weights)
    return converted.eval()


def test_openai_whisper_gains_too(whisper, sounds, bundle):
    model = as_openai_model(whisper.model)

    def transcribe():
        options = {"language": "ja", "beam_size": 5, "temperature": 0, "fp16": False}
        return [model.transcribe(sound, **options)["text"] for sound in sounds[:SHORT]]

    with iikae.WhisperFusion(bundle).attached_to(model):
        with_fusion = transcribe()
    assert errors(with_fusion) < 0.8 * errors(transcribe())


def test_tokens_are_cut_as_the_tokenizers_library_cuts_them(whisper, tmp_path):
    odd = ["It's  ＯＫ, we'll pay 1,000円…😀", "<|ja|>𠮷野家　で ｶﾞｽ"]
    (tmp_path / "odd.txt").write_text("\n".join(odd), encoding="utf-8")
    workspace = iikae.Workspace(tmp_path / "iikae.db")
    workspace.corpus_add("text", [DEMO / "written.txt", tmp_path / "odd.txt"], format="lines", conventions="none")
    workspace.generate_tokens("cut", from_="text", tokenizer=whisper.tokenizer_file())
    tokenizer = tokenizers.Tokenizer.from_file(str(whisper.tokenizer_file()))
    texts = [line for line in workspace.corpus_export("text", as_="text") if line]
    expected = [" ".join(tokenizer.encode(text, add_special_tokens=False).tokens) for text in texts]
    assert set(odd) < set(texts)
    assert [line for line in workspace.corpus_export("cut") if line] == expected
