using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>What is added to a copy of a model, so that ONNX Runtime takes and gives any of its tensors as floats.</summary>
internal static class Instruments
{
    public static NodeProto Cast(string from, string to, ElementType type = ElementType.Float) => new()
    {
        OpType = "Cast",
        Input = { from },
        Output = { to },
        Attribute = { new AttributeProto { Name = "to", Type = AttributeType.Int, I = (long)type } },
    };

    public static ValueInfoProto Floats(string name, TensorShapeProto? shape = null) =>
        new() { Name = name, Type = new TypeProto { TensorType = new TensorTypeProto { ElemType = ElementType.Float, Shape = shape } } };
}
